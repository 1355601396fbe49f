package org.feedertwin.dispatch;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Setpoints;
import org.jspecify.annotations.Nullable;

/** One instant to dispatch for, with anything that departs from the feeder's own rules. */
public final class DispatchRequest {
    /** What is asked of one device. A kW of losses costs one. */
    record Terms(double minKw, double maxKw, double minKvar, double maxKvar, boolean pinned, Prices prices) {}

    record Prices(double perKw, double perKwSquared, double perKvarSquared) {}

    /** Once {@code fromKw} are curtailed, each further kW costs {@code extraPerKw} more. */
    public record Surcharge(double fromKw, double extraPerKw) {}

    /**
     * A further limit on the setpoints, in per unit of voltage: the sum over devices of {@code perKw p + perKvar q} is at
     * most {@code most}. It gives way before the network's own limits do, and is no part of a dispatch's status.
     */
    public record Cut(List<Double> perKw, List<Double> perKvar, double most) {}

    private static final double DEFAULT_TOLERANCE = 1e-5;

    final Conditions conditions;
    final List<Terms> terms;
    final Margins margins;
    final Feeder.Fairness fairness;
    final double tolerance;
    final @Nullable Setpoints start;
    final Map<Integer, List<Surcharge>> surcharges;
    final List<Cut> cuts;
    final int maxPasses;

    private DispatchRequest(Builder builder) {
        conditions = builder.conditions;
        terms = List.copyOf(builder.terms);
        margins = builder.margins;
        fairness = builder.fairness;
        tolerance = builder.tolerance;
        start = builder.start;
        surcharges = Map.copyOf(builder.surcharges);
        cuts = List.copyOf(builder.cuts);
        maxPasses = builder.maxPasses;
    }

    public static Builder builder(Feeder feeder, Conditions conditions) {
        Terms free = new Terms(
                Double.NEGATIVE_INFINITY,
                Double.POSITIVE_INFINITY,
                Double.NEGATIVE_INFINITY,
                Double.POSITIVE_INFINITY,
                false,
                new Prices(1, 0, 0));
        return new Builder(
                conditions,
                Collections.nCopies(feeder.devices().size(), free),
                feeder.rules().fairness());
    }

    public Builder toBuilder() {
        Builder builder = new Builder(conditions, terms, fairness);
        surcharges.forEach(builder::surcharges);
        cuts.forEach(builder::cut);
        return builder.margins(margins).tolerance(tolerance).start(start).maxPasses(maxPasses);
    }

    /** Devices are numbered as the feeder lists them. */
    public static final class Builder {
        private final Conditions conditions;
        private final List<Terms> terms;
        private Feeder.Fairness fairness;
        private Margins margins = Margins.NONE;
        private double tolerance = DEFAULT_TOLERANCE;
        private @Nullable Setpoints start;
        private final Map<Integer, List<Surcharge>> surcharges = new HashMap<>();
        private final List<Cut> cuts = new ArrayList<>();
        private int maxPasses = Integer.MAX_VALUE;

        private Builder(Conditions conditions, List<Terms> terms, Feeder.Fairness fairness) {
            this.conditions = conditions;
            this.terms = new ArrayList<>(terms);
            this.fairness = fairness;
        }

        public Builder margins(Margins tighter) {
            margins = tighter;
            return this;
        }

        /** The device injects exactly this, and the others are planned around it. */
        public Builder pin(int device, double kw, double kvar) {
            require(Double.isFinite(kw) && Double.isFinite(kvar), "a pinned power must be finite");
            terms.set(
                    device,
                    new Terms(kw, kw, kvar, kvar, true, terms.get(device).prices()));
            return this;
        }

        /** An inverter gives no more than this; the rest of its sun counts as curtailed. */
        public Builder activeLimit(int device, double maxKw) {
            require(maxKw >= 0, "an active limit must not be negative");
            Terms old = terms.get(device);
            if (!old.pinned()) {
                terms.set(
                        device,
                        new Terms(
                                old.minKw(),
                                Math.min(maxKw, old.maxKw()),
                                old.minKvar(),
                                old.maxKvar(),
                                false,
                                old.prices()));
            }
            return this;
        }

        /** The device gives exactly this; a battery is else idle. Its reactive power stays free. */
        public Builder activePower(int device, double kw) {
            require(Double.isFinite(kw), "an active power must be finite");
            Terms old = terms.get(device);
            if (!old.pinned()) {
                terms.set(device, new Terms(kw, kw, old.minKvar(), old.maxKvar(), false, old.prices()));
            }
            return this;
        }

        /** Narrows a device's reactive power, as far as its capability allows. */
        public Builder reactiveRange(int device, double minKvar, double maxKvar) {
            require(minKvar <= maxKvar, "a reactive range must not be empty");
            Terms old = terms.get(device);
            if (!old.pinned()) {
                terms.set(device, new Terms(old.minKw(), old.maxKw(), minKvar, maxKvar, false, old.prices()));
            }
            return this;
        }

        /** Curtailing c kW costs {@code perKw c + perKwSquared c^2}; by default, c. */
        public Builder curtailmentPrice(int device, double perKw, double perKwSquared) {
            return price(
                    device,
                    new Prices(perKw, perKwSquared, terms.get(device).prices().perKvarSquared()));
        }

        /** Reactive power q costs {@code perKvarSquared q^2}; by default, nothing. */
        public Builder reactivePrice(int device, double perKvarSquared) {
            Prices old = terms.get(device).prices();
            return price(device, new Prices(old.perKw(), old.perKwSquared(), perKvarSquared));
        }

        /** Makes a device's price of curtailment rise in steps, given in the order of their {@code fromKw}. */
        public Builder surcharges(int device, List<Surcharge> steps) {
            require(steps.stream().allMatch(step -> step.extraPerKw() >= 0), "prices must be finite and convex");
            surcharges.put(device, List.copyOf(steps));
            return this;
        }

        public Builder cut(Cut cut) {
            require(
                    cut.perKw().size() == terms.size() && cut.perKvar().size() == terms.size(),
                    "a cut needs two slopes for each device");
            cuts.add(cut);
            return this;
        }

        /** Stops early, for a caller that will change the request and go on from the result. */
        public Builder maxPasses(int most) {
            require(most > 0, "at least one pass is needed");
            maxPasses = most;
            return this;
        }

        public Builder fairness(Feeder.Fairness rule) {
            fairness = rule;
            return this;
        }

        /** How near to the least cost is near enough, as a share of it. Limits are held as tightly whatever this is. */
        public Builder tolerance(double relative) {
            require(relative > 0, "a tolerance must be positive");
            tolerance = relative;
            return this;
        }

        /** Where to begin, such as the last interval's setpoints; null for the devices left alone. */
        public Builder start(@Nullable Setpoints near) {
            require(near == null || near.size() == terms.size(), "a start needs one setpoint for each device");
            start = near;
            return this;
        }

        public DispatchRequest build() {
            return new DispatchRequest(this);
        }

        private Builder price(int device, Prices prices) {
            boolean finite = Double.isFinite(prices.perKw() + prices.perKwSquared() + prices.perKvarSquared());
            require(
                    finite && prices.perKwSquared() >= 0 && prices.perKvarSquared() >= 0,
                    "prices must be finite and convex");
            Terms old = terms.get(device);
            terms.set(device, new Terms(old.minKw(), old.maxKw(), old.minKvar(), old.maxKvar(), old.pinned(), prices));
            return this;
        }

        private static void require(boolean holds, String rule) {
            if (!holds) {
                throw new IllegalArgumentException(rule);
            }
        }
    }
}
