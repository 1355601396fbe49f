package org.feedertwin.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.List;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.network.Feeder;
import org.feedertwin.simulation.plant.Outage;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.simulation.plant.PlantSettings.Disobedience;
import org.feedertwin.simulation.plant.PlantSettings.Messaging;
import org.feedertwin.simulation.plant.PlantSettings.Metering;
import org.feedertwin.simulation.plant.PlantSettings.Physics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlantFileTest {
    private static final Feeder FEEDER = FeederLoader.load("ieee33").feeder();

    @TempDir
    Path folder;

    private PlantSettings read(String yaml) throws IOException {
        return PlantFile.read(Files.writeString(folder.resolve("plant.yaml"), yaml), FEEDER);
    }

    @Test
    void readsEverySetting() throws IOException {
        PlantSettings settings = read("""
                seed: 42
                impedance_error_pct: -10
                impedance_spread_pct: 5
                source_drift_pu: 0.004
                power_noise_pct: 1
                voltage_noise_pct: 0.5
                unmetered_loads_pct: 20
                report_controls: no
                lost_messages_pct: 6
                lost_commands_pct: 2
                late_messages_pct: 3
                repeated_messages_pct: 4
                longest_delay_minutes: 1.5
                disobedient_inverters: 2
                disobedient_devices: [PV18]
                outages:
                  - {start: 9:30, hours: 6}
                  - start: 2025-05-06T10:00
                    hours: 0.5
                """);

        List<Outage> outages = List.of(
                new Outage.Daily(LocalTime.of(9, 30), ZoneId.of("America/Los_Angeles"), Duration.ofHours(6)),
                new Outage.Once(Instant.parse("2025-05-06T17:00:00Z"), Duration.ofMinutes(30)));
        assertThat(settings)
                .isEqualTo(new PlantSettings(
                        42,
                        new Physics(-0.1, 0.05, 0.004),
                        new Metering(0.01, 0.005, 0.2, false),
                        new Messaging(0.06, 0.02, 0.03, 0.04, Duration.ofSeconds(90), outages),
                        new Disobedience(List.of("pv18"), 2)));
    }

    @Test
    void whatIsLeftOutIsPerfect() throws IOException {
        assertThat(read("seed: 1")).isEqualTo(PlantSettings.PERFECT);
    }

    @Test
    void theExamplesSayWhatTheDocsSay() {
        assertThat(PlantFile.read(Path.of("simulators/rough-plant.yaml"), FEEDER)
                        .describe())
                .isEqualTo(
                        "impedances 10 % above the model, source drifting by up to 0.005 pu, 1 % power noise, 0.2 % voltage noise, "
                                + "20 % of loads unmetered, 5 % of readings lost, 5 % of commands lost, a disobedient inverter (seed 1)");
        assertThat(PlantFile.read(Path.of("simulators/outage-plant.yaml"), FEEDER)
                        .describe())
                .isEqualTo("no messages for 6 h daily from 10:00 (seed 1)");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            lost_mesages_pct: 5 | did you mean 'lost_messages_pct'
            lost_messages_pct: 500 | must be from 0 to 100
            source_drift_pu: much | not a plain number
            disobedient_inverters: 1.5 | not a whole number
            disobedient_inverters: 8 | only 7 to choose from
            disobedient_devices: [pv333] | no device 'pv333'; did you mean 'pv33'
            outages: [{start: noon, hours: 1}] | give only a time such as 10:00
            outages: [{start: 10:00}] | hours is missing
            outages: [{start: 10:00, hours: 30}] | must be from 0 to 24
            """)
    void aMistakeIsNamedWithItsLine(String line, String cause) {
        assertThatThrownBy(() -> read("seed: 3\n" + line))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("plant.yaml:2:")
                .hasMessageContaining(cause);
    }
}
