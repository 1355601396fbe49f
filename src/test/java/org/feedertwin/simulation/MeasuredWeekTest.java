package org.feedertwin.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.Prerequisites;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The week of measured sun at one minute. The rivals' figures are from a plant that shares no code with ours. */
class MeasuredWeekTest {

    private static Path file(String name) {
        return Prerequisites.shared("scenarios/european-lv-minutes/" + name);
    }

    private static JsonNode replay(String policy) {
        return CommandRun.of("replay", file("feeder.yaml"), file("week.csv"), "--policy", policy, "--json")
                .json()
                .at("/policies/" + policy);
    }

    @ParameterizedTest
    @CsvSource({"none, 195, 1.1013, 159", "local, 124, 1.0787, 367"})
    void thePlantMatchesTheReference(String policy, int violations, double highestPu, double wasteKwh) {
        JsonNode result = replay(policy);

        assertThat(result.get("windows").asInt()).isEqualTo(1008);
        assertThat(result.get("violation_windows").asInt()).isCloseTo(violations, within(2));
        assertThat(result.get("v_max_window_pu").asDouble()).isCloseTo(highestPu, within(1e-4));
        assertThat(result.get("waste_kwh").asDouble()).isCloseTo(wasteKwh, withinPercentage(1));
    }

    @Test
    @Tag("long")
    void theSearchFindsTheReferencesSteepCurves() {
        JsonNode result = replay("tuned-local");

        assertThat(result.at("/curves/volt_var_from_pu").asDouble()).isEqualTo(1.035);
        assertThat(result.at("/curves/volt_watt_from_pu").asDouble()).isEqualTo(1.053);
        assertThat(result.get("violation_windows").asInt()).isZero();
        assertThat(result.get("waste_kwh").asDouble()).isCloseTo(648, withinPercentage(1));
    }

    @Test
    void theTwinHoldsTheLimitsAndWastesATenthLessThanThoseCurves() {
        JsonNode result = replay("twin");

        assertThat(result.get("violation_windows").asInt()).isZero();
        assertThat(result.get("waste_kwh").asDouble()).isLessThanOrEqualTo(583);
    }
}
