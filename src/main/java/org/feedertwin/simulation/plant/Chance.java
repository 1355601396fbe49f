package org.feedertwin.simulation.plant;

import java.util.Comparator;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Random draws that are a pure function of the seed, their purpose, a name and a number. So every policy meets the same
 * luck, and neither the order of calls nor a later interval can change a draw.
 */
record Chance(long seed) {

    /** The ordinals are part of what a seed means: add only at the end. */
    enum Purpose {
        IMPEDANCE,
        DRIFT,
        ACTIVE_NOISE,
        REACTIVE_NOISE,
        VOLTAGE_NOISE,
        UNMETERED,
        DISOBEDIENT,
        LOST_READING,
        LOST_COMMAND,
        LATE,
        REPEATED,
        DELAY,
        REPEAT_DELAY,
        SENSOR,
        NET_METER,
        WRONG_PHASE,
        BATCHED,
        UNREGISTERED_PV
    }

    /** From 0 to below 1. */
    double uniform(Purpose purpose, String name, long number) {
        return unit(bits(purpose, name, number));
    }

    /** From -1 to below 1. */
    double signed(Purpose purpose, String name, long number) {
        return 2 * uniform(purpose, name, number) - 1;
    }

    boolean happens(double probability, Purpose purpose, String name, long number) {
        return probability > 0 && uniform(purpose, name, number) < probability;
    }

    /** A standard normal deviate, by the Box-Muller transform. */
    double normal(Purpose purpose, String name, long number) {
        long bits = bits(purpose, name, number);
        return StrictMath.sqrt(-2 * StrictMath.log(1 - unit(bits))) * StrictMath.cos(2 * Math.PI * unit(mix(bits)));
    }

    Set<String> pick(int count, Stream<String> names, Purpose purpose) {
        return names.sorted(Comparator.comparingDouble(name -> uniform(purpose, name, 0)))
                .limit(count)
                .collect(Collectors.toSet());
    }

    private long bits(Purpose purpose, String name, long number) {
        long bits = mix(mix(mix(seed) + purpose.ordinal()) + number);
        for (int i = 0; i < name.length(); i++) {
            bits = mix(bits + name.charAt(i));
        }
        return bits;
    }

    /** One step of SplitMix64. */
    private static long mix(long state) {
        long bits = state + 0x9e3779b97f4a7c15L;
        bits = (bits ^ (bits >>> 30)) * 0xbf58476d1ce4e5b9L;
        bits = (bits ^ (bits >>> 27)) * 0x94d049bb133111ebL;
        return bits ^ (bits >>> 31);
    }

    private static double unit(long bits) {
        return (bits >>> 11) * 0x1p-53;
    }
}
