package org.feedertwin.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.Prerequisites;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The rival policies on the European LV fortnight, against figures from an independent implementation. */
class ReferenceFortnightTest {

    @ParameterizedTest
    @CsvSource({
        "none, 154, 1.0957, 0, 391.8",
        "fixed-limit, 0, 1.0588, 6005.1, 127.3",
        "local, 135, 1.0748, 217.0, 480.3",
        "hindsight, 0, 1.0600, 294.0, 534.5"
    })
    void matchesTheReference(String policy, int violations, double vMaxPu, double curtailedKwh, double lossKwh) {
        Path folder = Prerequisites.shared("scenarios/european-lv");

        JsonNode result = CommandRun.of(
                        "replay",
                        folder.resolve("feeder.yaml"),
                        folder.resolve("fortnight.csv"),
                        "--policy",
                        policy,
                        "--json")
                .json()
                .at("/policies/" + policy);

        assertThat(result.get("intervals").asInt()).isEqualTo(672);
        assertThat(result.get("available_kwh").asDouble()).isCloseTo(17_443.4, within(0.1));
        assertThat(result.get("violation_intervals").asInt()).isCloseTo(violations, within(violations == 0 ? 0 : 2));
        assertThat(result.get("v_max_pu").asDouble()).isCloseTo(vMaxPu, within(1e-4));
        assertThat(result.get("curtailed_kwh").asDouble()).isCloseTo(curtailedKwh, withinPercentage(1));
        assertThat(result.get("loss_kwh").asDouble()).isCloseTo(lossKwh, withinPercentage(1));
    }
}
