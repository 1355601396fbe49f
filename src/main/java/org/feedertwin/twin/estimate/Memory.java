package org.feedertwin.twin.estimate;

import java.time.Duration;
import java.time.Instant;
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
 * @param fallbackBasis what the fallbacks are designed for
 * @param alerted the end of the last reading that led to a decision within its interval
 */
public record Memory(
        @Nullable Instant reviewed,
        SunMemory sun,
        DemandMemory demand,
        Calibration calibration,
        Obedience obedience,
        SwitchingState switching,
        boolean interrupted,
        FallbackBasis fallbackBasis,
        @Nullable Instant alerted) {

    public static final Memory EMPTY = new Memory(
            null,
            SunMemory.EMPTY,
            DemandMemory.EMPTY,
            Calibration.NONE,
            Obedience.NONE,
            SwitchingState.NONE,
            false,
            FallbackBasis.NONE,
            null);

    /** Whether the interval from {@code start} is the one after that which was learnt from. */
    public boolean leadsTo(Instant start, Duration interval) {
        return reviewed != null && reviewed.plus(interval).equals(start);
    }

    public Memory withSwitching(SwitchingState changed) {
        return new Memory(reviewed, sun, demand, calibration, obedience, changed, interrupted, fallbackBasis, alerted);
    }

    public Memory withInterrupted(boolean changed) {
        return new Memory(reviewed, sun, demand, calibration, obedience, switching, changed, fallbackBasis, alerted);
    }

    public Memory alertedAt(Instant time) {
        return new Memory(reviewed, sun, demand, calibration, obedience, switching, true, fallbackBasis, time);
    }

    public Memory withCalibration(Calibration changed) {
        return new Memory(reviewed, sun, demand, changed, obedience, switching, interrupted, fallbackBasis, alerted);
    }
}
