package org.feedertwin.dispatch;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * Sequential second-order cone programming with a trust region.
 *
 * <p>Each pass linearises the network at the present setpoints, solves a cone program ({@link Pass}), and runs a power
 * flow at its proposal. The step is taken if it gains a fair part of the {@link Merit} that was expected. If not, the
 * program is solved once more with the errors that the power flow showed (a second-order correction), and then in a
 * smaller region. The search ends when a step is small and came out as expected. A fixed point satisfies the optimality
 * conditions of the exact problem, because every slope is exact.
 */
final class SequentialSocp {
    private static final int MAX_PASSES = 60;
    private static final double WIDEST_RADIUS = 5;
    private static final double LEAST_RADIUS = 1e-7;
    private static final double FAIR_GAIN = 0.1;
    private static final double GOOD_GAIN = 0.7;
    /** The power flow's voltages must match the last program's this well, on average. */
    private static final double MODEL_ERROR_PU = 3e-6;
    /** Prices of passing a limit by one per unit, in fleet ratings: the second is tried where the first is paid. */
    private static final double FIRST_PRICE = 3e2;

    private static final double LAST_PRICE = 1e5;

    /** The last sliver of a violation that cannot be cured would cost many passes and much of the sun. */
    private static final double VIOLATION_TOLERANCE = 1e-4;

    private enum Progress {
        MOVED,
        SETTLED,
        STUCK
    }

    private final Problem problem;
    private final Dispatcher.Options options;
    private final Merit merit;
    private final double fleetCostKw;

    private OperatingPoint point;
    private OperatingPoint best;
    private Multipliers multipliers = Multipliers.NONE;
    private double radius = WIDEST_RADIUS;
    private double priceKw;
    private double modelErrorPu;

    SequentialSocp(Problem problem, OperatingPoint start, Dispatcher.Options options) {
        this.problem = problem;
        this.options = options;
        point = start;
        best = start;
        fleetCostKw = problem.controls.fleetKva * problem.cost.steepness();
        priceKw = FIRST_PRICE * fleetCostKw;
        merit = new Merit(problem.limits, 0.01 * problem.controls.fleetKva);
    }

    Dispatch run() {
        int passes = 0;
        Progress progress = problem.controls.free.length == 0 ? Progress.SETTLED : Progress.MOVED;
        while (progress == Progress.MOVED && passes < Math.min(MAX_PASSES, problem.request.maxPasses)) {
            passes++;
            progress = advance(new Pass(problem, point, multipliers, options));
            best = isBetter(point, best) ? point : best;
        }
        boolean optimal = progress == Progress.SETTLED && (point.holds() || !best.holds());
        return problem.result(optimal ? point : best, optimal, passes, modelErrorPu, binding());
    }

    /** Tries ever smaller steps from the present point until one is taken. */
    private Progress advance(Pass pass) {
        double[] noErrors = new double[point.sizes().length];
        while (radius > LEAST_RADIUS) {
            Proposal proposal = pass.propose(radius, priceKw, noErrors);
            if (proposal == null) {
                radius = Math.min(radius, 1) / 4;
                continue;
            }
            boolean impossible = problem.limits.worstExcess(proposal.sizes()) > Limits.HELD_PU;
            double length = problem.controls.distance(proposal.u(), point.u());
            if (impossible && priceKw < LAST_PRICE * fleetCostKw && length < 0.9 * radius) {
                priceKw = LAST_PRICE * fleetCostKw;
                continue;
            }
            merit.follow(proposal.multipliers(), priceKw);
            double expectedGain = merit.of(point) - merit.of(proposal.costKw(), proposal.sizes());
            OperatingPoint trial = problem.evaluate(proposal.u(), point.flow());
            if (trial != null && isSettled(proposal, trial, expectedGain, length)) {
                take(proposal, trial);
                return Progress.SETTLED;
            }
            if (trial != null && gain(trial, expectedGain) < FAIR_GAIN) {
                Proposal corrected = pass.propose(radius, priceKw, errors(proposal, trial));
                trial = corrected == null ? null : problem.evaluate(corrected.u(), trial.flow());
            }
            double gain = trial == null ? 0 : gain(trial, expectedGain);
            if (trial != null && gain >= FAIR_GAIN) {
                take(proposal, trial);
                radius = gain > GOOD_GAIN ? Math.min(WIDEST_RADIUS, Math.max(radius, 3 * length)) : radius;
                return Progress.MOVED;
            }
            radius = Math.min(radius, length) / 3;
        }
        return Progress.STUCK;
    }

    private void take(Proposal proposal, OperatingPoint trial) {
        point = trial;
        multipliers = proposal.multipliers();
        modelErrorPu = problem.limits.meanVoltageDifferencePu(proposal.sizes(), trial.sizes());
    }

    /** The share of the expected gain that came about; both are lifted above the noise of the solvers. */
    private double gain(OperatingPoint trial, double expectedGain) {
        double present = merit.of(point);
        double noise = 1e-8 * (Math.abs(present) + fleetCostKw);
        return (present - merit.of(trial) + noise) / (Math.max(0, expectedGain) + noise);
    }

    /** What remains to be gained after a step is about the error of its prediction, once the limits are priced in. */
    private boolean isSettled(Proposal proposal, OperatingPoint trial, double expectedGain, double length) {
        Limits limits = problem.limits;
        double enough = problem.request.tolerance * (Math.abs(trial.costKw()) + 1e-4 * fleetCostKw)
                + VIOLATION_TOLERANCE * merit.of(0, proposal.sizes());
        double surprise = trial.costKw() - proposal.costKw();
        for (Map.Entry<Integer, Double> priced : proposal.multipliers().limits().entrySet()) {
            int limit = priced.getKey();
            surprise +=
                    priced.getValue() * (limits.excess(limit, trial.sizes()) - limits.excess(limit, proposal.sizes()));
        }
        boolean cramped = length > 0.9 * radius;
        boolean impossible = limits.worstExcess(proposal.sizes()) > Limits.HELD_PU;
        return expectedGain <= (cramped ? Math.min(1, 10 * radius) : 100) * enough
                && Math.abs(surprise) <= enough
                && (impossible
                        ? trial.worstExcessPu() <= limits.worstExcess(proposal.sizes()) + Limits.HELD_PU
                        : trial.holds())
                && limits.meanVoltageDifferencePu(proposal.sizes(), trial.sizes()) <= MODEL_ERROR_PU;
    }

    private static double[] errors(Proposal proposal, OperatingPoint trial) {
        double[] errors = new double[trial.sizes().length];
        Arrays.setAll(errors, id -> trial.sizes()[id] - proposal.sizes()[id]);
        return errors;
    }

    private boolean isBetter(OperatingPoint candidate, OperatingPoint other) {
        if (candidate.holds() || other.holds()) {
            return candidate.holds() && (!other.holds() || candidate.costKw() < other.costKw());
        }
        return totalViolation(candidate) < totalViolation(other);
    }

    private double totalViolation(OperatingPoint candidate) {
        return Arrays.stream(problem.limits.zoneViolations(candidate.sizes())).sum();
    }

    private List<Dispatch.Binding> binding() {
        Limits limits = problem.limits;
        List<Dispatch.Binding> binding = new ArrayList<>();
        multipliers
                .limits()
                .forEach((limit, price) -> binding.add(new Dispatch.Binding(
                        limits.kind(limit),
                        limits.gauge(limit),
                        limits.where(limit),
                        price * Math.abs(limits.slope(limit)))));
        return binding;
    }
}
