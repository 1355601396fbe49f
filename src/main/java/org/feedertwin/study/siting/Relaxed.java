package org.feedertwin.study.siting;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The optimum of a relaxation: a bound on every plan within its regions, and the sizes that reach it. */
final class Relaxed {
    private final double boundKw;
    private final double[][] sizes;

    /** @param sizes in Mvar or MW, by kind and bus; exactly zero where there is nothing */
    Relaxed(double boundKw, double[][] sizes) {
        this.boundKw = boundKw;
        this.sizes = sizes;
    }

    /** Infinite if no plan meets the limits. */
    double boundKw() {
        return boundKw;
    }

    double[] sizes(DeviceKind kind) {
        return sizes[kind.ordinal()];
    }

    /** Whether all the sizes lie within the regions. */
    boolean staysIn(List<Region> regions) {
        return Stream.of(DeviceKind.values())
                .allMatch(kind -> IntStream.range(0, sizes(kind).length)
                        .allMatch(bus -> sizes(kind)[bus] == 0
                                || regions.stream()
                                        .anyMatch(region -> region.kind() == kind
                                                && region.buses().get(bus))));
    }

    /** The largest share that a region uses of what its devices could be at most. */
    double fullness(List<Region> regions, PlanRequest request) {
        return regions.stream()
                .mapToDouble(region -> Arrays.stream(region.own(this)).sum()
                        / (region.count() * request.allowance(region.kind()).largest()))
                .max()
                .orElse(0);
    }
}
