package org.feedertwin.study.siting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A set of buses that is to hold {@code count} devices of a kind, some of which may have no size. The set is never changed. */
record Region(DeviceKind kind, BitSet buses, int count) {
    /** The sizes at this region's buses, and zero elsewhere. */
    double[] own(Relaxed relaxed) {
        double[] all = relaxed.sizes(kind);
        double[] own = new double[all.length];
        buses.stream().forEach(bus -> own[bus] = all[bus]);
        return own;
    }

    boolean isOverfull(Relaxed relaxed) {
        return buses.stream().filter(bus -> relaxed.sizes(kind)[bus] > 0).count() > count;
    }

    /**
     * Roughly the loss that the relaxation saves by spreading the sizes out: the sum of r·x·(X − x) over branches, with x
     * the size beyond a branch and X the whole.
     */
    double spread(Relaxed relaxed, BusTree tree) {
        double[] own = own(relaxed);
        double whole = Arrays.stream(own).sum();
        double[] beyond = tree.beyond(own);
        return IntStream.range(0, own.length)
                .mapToDouble(bus -> tree.resistance(bus) * beyond[bus] * (whole - beyond[bus]))
                .sum();
    }

    /** The buses beyond the branch that best halves the sizes. */
    BitSet farHalf(Relaxed relaxed, BusTree tree) {
        double[] own = own(relaxed);
        // A little for every bus, so that the buses without a size are halved too.
        double crumb = 1e-3 * Arrays.stream(own).sum() / buses.cardinality();
        buses.stream().forEach(bus -> own[bus] += crumb);
        double half = Arrays.stream(own).sum() / 2;
        double[] beyond = tree.beyond(own);
        int cut = IntStream.range(0, own.length)
                .boxed()
                .min(Comparator.comparingDouble(bus -> Math.abs(beyond[bus] - half)))
                .orElseThrow();
        BitSet far = new BitSet();
        far.set(cut, tree.end(cut));
        far.and(buses);
        return far;
    }

    /** Every way to share the devices between some of the buses and the rest. */
    List<List<Region>> divisions(BitSet far) {
        BitSet near = (BitSet) buses.clone();
        near.andNot(far);
        return IntStream.rangeClosed(Math.max(0, count - near.cardinality()), Math.min(count, far.cardinality()))
                .mapToObj(inFar -> Stream.of(new Region(kind, near, count - inFar), new Region(kind, far, inFar))
                        .filter(region -> region.count > 0)
                        .toList())
                .toList();
    }

    /** Buses that stand for the relaxed sizes: walking the tree, those at the middle of each equal share of the whole. */
    Stream<Site> rounded(Relaxed relaxed) {
        double[] own = own(relaxed);
        if (!isOverfull(relaxed)) {
            return buses.stream().filter(bus -> own[bus] > 0).mapToObj(bus -> new Site(kind, bus));
        }
        double share = Arrays.stream(own).sum() / count;
        List<Site> sites = new ArrayList<>();
        double passed = 0;
        for (int bus = 0; bus < own.length && sites.size() < count; bus++) {
            passed += own[bus];
            if (own[bus] > 0 && passed >= (sites.size() + 0.5) * share) {
                sites.add(new Site(kind, bus));
            }
        }
        return sites.stream();
    }
}
