package org.feedertwin.conic.ldl;

/** Shows the benchmarks the solver's order of elimination, which is no part of its interface. */
public final class Pivots {
    private Pivots() {}

    /** For each unknown, the step at which it is eliminated. */
    public static int[] ranks(LdlPattern pattern) {
        int[] ranks = new int[pattern.size];
        for (int step = 0; step < ranks.length; step++) {
            ranks[pattern.order[step]] = step;
        }
        return ranks;
    }
}
