package org.feedertwin.twin;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedertwin.twin.estimate.MeasuredVoltages;
import org.feedertwin.twin.estimate.Memory;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Sample;
import org.feedertwin.twin.intake.Telemetry;
import org.feedertwin.twin.intake.Timetable;
import org.feedertwin.twin.message.Reading;

/** Tells the readings that cannot wait for the end of their interval: those with a voltage past its limit. */
final class Alerts {

    /** Devices need about this long to settle on new commands, so a reading from sooner says nothing of those. */
    private static final Duration PAUSE = Duration.ofMinutes(1);

    private final Meters meters;
    private final Timetable timetable;
    private final MeasuredVoltages voltages;

    /** @param until the end of the newest of the readings */
    record Alert(Telemetry telemetry, Instant until) {}

    Alerts(Meters meters, Timetable timetable, MeasuredVoltages voltages) {

        this.meters = meters;
        this.timetable = timetable;
        this.voltages = voltages;
    }

    /** The newest readings of a part of the interval that is being commanded, if one of them is past a limit. */
    Optional<Alert> among(List<Reading> accepted, Instant commanded, Memory memory) {
        Instant alerted = memory.records().alerted();
        Instant notBefore = alerted == null ? commanded : Collections.max(List.of(commanded, alerted.plus(PAUSE)));
        Map<String, Sample> samples = new HashMap<>();
        Instant until = commanded;
        for (Reading reading : accepted) {
            Meter meter = meters.named(reading.device());
            if (meter != null
                    && reading instanceof Reading.Power power
                    && power.minutes() != null
                    && !power.start().isBefore(commanded)) {
                Instant end = power.start().plusSeconds(Math.round(60 * power.minutes()));
                if (!end.isBefore(notBefore) && end.isBefore(timetable.end(commanded))) {
                    samples.put(meter.key(), Sample.of(power));
                    until = end.isAfter(until) ? end : until;
                }
            }
        }
        var telemetry = new Telemetry(commanded, samples);
        return samples.isEmpty() || voltages.worst(telemetry, memory).isEmpty()
                ? Optional.empty()
                : Optional.of(new Alert(telemetry, until));
    }
}
