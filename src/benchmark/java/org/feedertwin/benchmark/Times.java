package org.feedertwin.benchmark;

import java.util.Arrays;

/** The median of repeated measurements, with the least and the most. */
record Times(double medianMs, double leastMs, double mostMs) {
    static Times of(double... ms) {
        double[] sorted = Arrays.stream(ms).sorted().toArray();
        int last = sorted.length - 1;
        return new Times((sorted[last / 2] + sorted[(last + 1) / 2]) / 2, sorted[0], sorted[last]);
    }

    /** For one of several pieces of work that were timed together. */
    Times per(int pieces) {
        return new Times(medianMs / pieces, leastMs / pieces, mostMs / pieces);
    }

    @Override
    public String toString() {
        String spread = leastMs == mostMs ? "" : " (" + Figure.time(leastMs) + " to " + Figure.time(mostMs) + ")";
        return Figure.time(medianMs) + spread;
    }
}
