package org.feedertwin.twin.message;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a meter, a device or a switching element reports. Values are checked by the twin, not here. */
public sealed interface Reading {
    /** The name of a load, generator, device or element, in any case, with or without its class. */
    String device();

    Instant start();

    /**
     * Means over the time from {@code start}.
     *
     * @param minutes null for the feeder's interval
     * @param pKw what a load or a charger consumed, a battery gave, an inverter or a generator produced, a site imported, or a branch delivered
     * @param vVolts the mean across the device's own terminal pairs
     * @param vPhaseVolts across each of those pairs; empty if not reported
     * @param pPhaseKw of each phase at a line's or transformer's sensor; empty if not reported
     * @param socPct a battery's charge as the reading ends
     */
    record Power(
            String device,
            Instant start,
            @Nullable Double minutes,
            double pKw,
            @Nullable Double qKvar,
            @Nullable Double vVolts,
            List<Double> vPhaseVolts,
            @Nullable Double availableKw,
            List<Double> pPhaseKw,
            @Nullable Double socPct)
            implements Reading {
        public Power {
            vPhaseVolts = List.copyOf(vPhaseVolts);
            pPhaseKw = pPhaseKw == null ? List.of() : List.copyOf(pPhaseKw);
        }

        @SuppressWarnings("checkstyle:ParameterNumber") // Released.
        public Power(
                String device,
                Instant start,
                @Nullable Double minutes,
                double pKw,
                @Nullable Double qKvar,
                @Nullable Double vVolts,
                List<Double> vPhaseVolts,
                @Nullable Double availableKw) {
            this(device, start, minutes, pKw, qKvar, vVolts, vPhaseVolts, availableKw, List.of(), null);
        }

        public Power withCharge(@Nullable Double pct) {
            return new Power(device, start, minutes, pKw, qKvar, vVolts, vPhaseVolts, availableKw, pPhaseKw, pct);
        }

        /** A whole interval's reading with only what is required. */
        public static Power of(String device, Instant start, double pKw) {
            return new Power(device, start, null, pKw, null, null, List.of(), null);
        }
    }

    record Switch(String device, Instant start, boolean closed) implements Reading {}

    /** A regulator's position, in steps from neutral. */
    record Tap(String device, Instant start, int tap) implements Reading {}

    /** Which of a capacitor's steps are switched in. */
    record Steps(String device, Instant start, List<Boolean> steps) implements Reading {
        public Steps {
            steps = List.copyOf(steps);
        }
    }
}
