package org.feedertwin.twin.estimate;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.twin.forecast.DemandMemory;
import org.feedertwin.twin.forecast.SunMemory;
import org.jspecify.annotations.Nullable;

/**
 * What past intervals have taught.
 *
 * @param reviewed the start of the last interval that was learnt from
 * @param switching where switches, taps and capacitors stand, as reported or else as simulated
 * @param interrupted whether the commands changed in the middle of their interval, so that no device can be judged by them
 */
public record Memory(
        @Nullable Instant reviewed,
        SunMemory sun,
        DemandMemory demand,
        Calibration calibration,
        Obedience obedience,
        SwitchingState switching,
        boolean interrupted,
        Records records) {

    public static final Memory EMPTY = new Memory(
            null, SunMemory.EMPTY, DemandMemory.EMPTY, Calibration.NONE, Obedience.NONE, SwitchingState.NONE, false);

    public Memory(
            @Nullable Instant reviewed,
            SunMemory sun,
            DemandMemory demand,
            Calibration calibration,
            Obedience obedience,
            SwitchingState switching,
            boolean interrupted) {
        this(reviewed, sun, demand, calibration, obedience, switching, interrupted, Records.NONE);
    }

    /** Whether the interval from {@code start} is the one after that which was learnt from. */
    public boolean leadsTo(Instant start, Duration interval) {
        return reviewed != null && reviewed.plus(interval).equals(start);
    }

    public Memory withSwitching(SwitchingState changed) {
        return new Memory(reviewed, sun, demand, calibration, obedience, changed, interrupted, records);
    }

    public Memory withInterrupted(boolean changed) {
        return new Memory(reviewed, sun, demand, calibration, obedience, switching, changed, records);
    }

    public Memory withCalibration(Calibration changed) {
        return new Memory(reviewed, sun, demand, changed, obedience, switching, interrupted, records);
    }

    public Memory withSwitchgear(List<SwitchgearRecord> changed) {
        return new Memory(
                reviewed,
                sun,
                demand,
                calibration,
                new Obedience(obedience.lossRate(), obedience.devices(), obedience.flexible(), changed),
                switching,
                interrupted,
                records);
    }

    public Memory withRecords(Records changed) {
        return new Memory(reviewed, sun, demand, calibration, obedience, switching, interrupted, changed);
    }

    public Memory alertedAt(Instant time) {
        return withInterrupted(true).withRecords(records.alertedAt(time));
    }

    /** Without all that readings have taught. Positions are reported, not learnt, so they stay. */
    public Memory forgotten() {
        return EMPTY.withSwitching(switching).withRecords(records.learnt(FallbackBasis.NONE, List.of(), List.of()));
    }
}
