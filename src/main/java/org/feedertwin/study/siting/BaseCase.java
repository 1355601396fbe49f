package org.feedertwin.study.siting;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Feeder;

/** The intervals of a recording, as the feeder runs them today, and their condensation into fewer periods. */
final class BaseCase {
    /** What the power flow gives for an interval with nothing installed. */
    private record Profile(Complex source, double vMinPu, double vMaxPu, double loading, double lossKw) {
        double leastImportKw() {
            return Math.min(0, source.re() - lossKw);
        }
    }

    private final Feeder feeder;
    private final List<Period> intervals;
    private final List<Profile> profiles;

    /** @throws Planner.Diverged if an interval has no power flow */
    BaseCase(PowerFlow flow, List<Period> given) {
        feeder = flow.feeder();
        profiles = IntStream.range(0, given.size())
                .mapToObj(k -> profile(given.get(k).solve(flow, null, null), k))
                .toList();
        intervals = IntStream.range(0, given.size())
                .mapToObj(k -> given.get(k).withLeastImport(profiles.get(k).leastImportKw()))
                .toList();
    }

    private static Profile profile(FlowResult result, int interval) {
        if (!result.converged()) {
            throw new Planner.Diverged(interval);
        }
        return new Profile(
                new Complex(result.sourceKw(), result.sourceKvar()),
                result.vMinPu(),
                result.vMaxPu(),
                result.highestLoading(),
                result.lossKw());
    }

    List<Period> intervals() {
        return intervals;
    }

    double meanLossKw() {
        return profiles.stream().mapToDouble(Profile::lossKw).average().orElseThrow();
    }

    /** The most that the source exchanges. */
    double peakKva() {
        return profiles.stream()
                .mapToDouble(profile -> profile.source.abs())
                .max()
                .orElseThrow();
    }

    /** The intervals in which a limit is likeliest to bind. */
    SortedSet<Integer> extremes() {
        return Stream.<ToDoubleFunction<Profile>>of(
                        Profile::vMinPu,
                        profile -> -profile.vMaxPu,
                        profile -> -profile.loading,
                        profile -> profile.source.re())
                .map(measure -> IntStream.range(0, profiles.size())
                        .boxed()
                        .min(Comparator.comparingDouble(k -> measure.applyAsDouble(profiles.get(k))))
                        .orElseThrow())
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /**
     * The intervals themselves if there are at most {@code count}. Otherwise those to be kept, and the means of up to
     * {@code count} groups of the rest: the group whose source power is most spread is cut in two, again and again.
     */
    List<Period> condensed(int count, SortedSet<Integer> kept) {
        if (intervals.size() <= count) {
            return intervals;
        }
        List<List<Integer>> groups = new ArrayList<>();
        groups.add(IntStream.range(0, intervals.size())
                .filter(k -> !kept.contains(k))
                .boxed()
                .toList());
        while (groups.size() < count) {
            List<Integer> widest = Collections.max(
                    groups,
                    Comparator.comparingDouble(group -> spread(group, Complex::re) + spread(group, Complex::im)));
            ToDoubleFunction<Complex> axis =
                    spread(widest, Complex::re) >= spread(widest, Complex::im) ? Complex::re : Complex::im;
            double middle = along(widest, axis).average().orElse(0);
            Map<Boolean, List<Integer>> halves = widest.stream()
                    .collect(Collectors.partitioningBy(k -> axis.applyAsDouble(profiles.get(k).source) > middle));
            if (halves.containsValue(List.of())) {
                break;
            }
            groups.remove(widest);
            groups.addAll(halves.values());
        }
        kept.forEach(interval -> groups.add(List.of(interval)));
        return groups.stream()
                .filter(group -> !group.isEmpty())
                .map(group ->
                        Period.mean(feeder, group.stream().map(intervals::get).toList()))
                .toList();
    }

    private double spread(List<Integer> group, ToDoubleFunction<Complex> axis) {
        double mean = along(group, axis).average().orElse(0);
        return along(group, axis).map(value -> (value - mean) * (value - mean)).sum();
    }

    private DoubleStream along(List<Integer> group, ToDoubleFunction<Complex> axis) {
        return group.stream().mapToDouble(k -> axis.applyAsDouble(profiles.get(k).source));
    }
}
