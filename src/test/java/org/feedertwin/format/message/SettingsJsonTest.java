package org.feedertwin.format.message;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.charset.StandardCharsets;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.twin.message.Command;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsJsonTest {

    private static Command read(String fields) {
        String json =
                "{'device':'pv1','sequence':1,'valid_from':'2025-01-01T00:00:00Z','valid_until':'2025-01-01T00:40:00Z',"
                        + fields + ",'fallback':{'export_limit_kw':1.5}}";
        return CommandJson.read(json.replace('\'', '"').getBytes(StandardCharsets.UTF_8), null);
    }

    @Test
    void curvesComeBackAsTheyWereSentAndWhatIsNotSetIsLeftOut() {
        Command command = read(
                "'volt_watt':[[1.05,5],[1.06,0]],'volt_var':[[0.92,2],[0.98,0],[1.03,0],[1.05,-2]],'response_s':25");

        assertThat(command.settings().limitKw(1.055)).isCloseTo(2.5, within(1e-9));
        assertThat(command.fallback().settings()).isEqualTo(DeviceSettings.FREE.withExportLimit(1.5));
        assertThat(CommandJson.read(CommandJson.write(command), null)).isEqualTo(command);
        assertThat(CommandJson.tree(command).has("q_kvar")).isFalse();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
                    'volt_watt':[[1.04,5],[1.06,0]] | must start from 1.05 to 1.09
                    'volt_watt':[[1.05,5],[1.055,0]] | at least 0.01 pu after
                    'volt_watt':[[1.09,5],[1.11,0]] | by 1.10
                    'volt_watt':[[1.05,0],[1.06,5]] | must not rise
                    'volt_watt':[[1.06,5],[1.05,0]] | voltages must not fall
                    'volt_watt':[1.05,5] | pairs of finite numbers
                    'volt_watt':[] | at least one point
                    'volt_var':[[0.98,0],[1.02,0]] | four points
                    'volt_var':[[0.92,2],[0.98,0],[1.03,0],[1.04,-2]] | 0.02 pu wide
                    'volt_var':[[0.92,2],[0.96,0],[1.03,0],[1.05,-2]] | either side of a reference
                    'volt_var':[[0.92,-2],[0.98,0],[1.03,0],[1.05,2]] | must not rise
                    'response_s':61 | from 1 to 60
                    'export_limit_kw':-1 | must not be negative
                    """)
    void whatACertifiedInverterWouldNotTakeIsRefused(String fields, String cause) {
        assertThatThrownBy(() -> read(fields))
                .isInstanceOf(MessageException.class)
                .hasMessageContaining(cause);
    }
}
