package org.feedertwin.service.http.page;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.PropertyNamingStrategies.SnakeCaseStrategy;
import com.fasterxml.jackson.databind.annotation.JsonNaming;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What changes as a feeder runs.
 *
 * @param version changes with each decision
 * @param diagramVersion changes when the diagram must be fetched again
 * @param telemetryAgeSeconds since this instance last accepted a reading; null if it never has
 * @param stale whether no reading has come for an interval and a half
 * @param brokersDown those that this instance is not connected to
 * @param detail null for a caller that already has this version
 */
@JsonNaming(SnakeCaseStrategy.class)
record Live(
        String version,
        String diagramVersion,
        @Nullable Double telemetryAgeSeconds,
        boolean stale,
        List<String> brokersDown,
        @Nullable Detail detail) {

    /**
     * @param decision as on the wire; null before the first
     * @param history the last 24 hours, oldest first
     * @param today the reviewed intervals of the local day
     * @param known the voltages of the interval that was last reviewed
     */
    @JsonNaming(SnakeCaseStrategy.class)
    record Detail(
            @Nullable JsonNode decision,
            long intervalSeconds,
            @Nullable MeterCount meters,
            ExpectedState plan,
            List<DayPoint> history,
            Energy today,
            @Nullable KnownVoltages known) {}

    record MeterCount(int reporting, int expected) {}

    /** @param since in seconds since 1970, where the count began after midnight */
    @JsonNaming(SnakeCaseStrategy.class)
    record Energy(
            double availableKwh,
            double curtailedKwh,
            @Nullable Long since) {}
}
