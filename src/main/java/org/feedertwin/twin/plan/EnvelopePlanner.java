package org.feedertwin.twin.plan;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.feedertwin.conic.ConeSettings;
import org.feedertwin.conic.ConeSolver;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.twin.message.Decision;
import org.jspecify.annotations.Nullable;

/**
 * Chooses each device's limit, reactive power and curves for the least expected waste, within the network's limits in
 * every scenario. A device without curves is the same problem with fewer variables.
 *
 * <p>The method is sequential cone programming. The {@link Verifier} solves the exact network under the present
 * settings; the {@link StepProgram} moves them on a convex model of that; and so on. Each pass is stiffer than the one
 * before, so the first passes save waste and the later ones only return to the limits. The best verified settings are
 * the result.
 */
public final class EnvelopePlanner {

    /** That of the first pass, which is about the curvature of the losses, and the factor to each next one's. */
    private static final double STIFFNESS = 0.02;

    private static final double STIFFENING = 3;
    private static final double MOST_STIFFNESS = 2;

    /** Passes that seek to save waste: from the last decision's settings, and from none. */
    private static final int WARM_PASSES = 2;

    private static final int COLD_PASSES = 10;
    private static final int RESTORING_PASSES = 6;

    /** A large fleet gets fewer of those, so that their number times its size is about this. */
    private static final int DEVICE_PASSES = 1500;

    /** A pass must promise to save this share of the fleet's rating. */
    private static final double LEAST_GAIN = 1e-4;

    private static final double PAD_PU = 5e-5;
    private static final double BINDING_PU = 3e-4;
    private static final int HALVINGS = 5;
    private static final ConeSettings PRECISION = ConeSettings.DEFAULT.withTolerance(1e-6);

    private final PlanningCase problem;
    private final DesignSpace space;
    private final Verifier verifier;
    private double[] point;
    private Verification present;
    private double[] bestPoint;
    private Verification best;
    private int passes;
    private double modelErrorPct;

    private EnvelopePlanner(PlanningCase problem, CurveShape shape, @Nullable List<DeviceSettings> start) {
        this.problem = problem;
        space = new DesignSpace(problem, shape);
        verifier = new Verifier(problem);
        point = start == null ? coldStart() : space.pointOf(start);
        present = verifier.verify(space.settingsAt(point));
        best = present;
        bestPoint = point;
    }

    /**
     * Empty if no power flow converges.
     *
     * @param previous the last decision's settings, to start from
     */
    public static Optional<OperatingEnvelopes> plan(
            PlanningCase problem, CurveShape shape, @Nullable List<DeviceSettings> previous) {
        List<DeviceSettings> fallbacks =
                problem.control.stream().map(Controllability::fallback).toList();
        var planner = new EnvelopePlanner(problem, shape, previous);
        boolean cold = previous == null || !planner.present.converged();
        if (cold && previous != null) {
            planner = new EnvelopePlanner(problem, shape, null);
        }
        if (!planner.present.converged()) {
            return Optional.empty();
        }
        planner.improve(Math.min(cold ? COLD_PASSES : WARM_PASSES, 1 + DEVICE_PASSES / (1 + fallbacks.size())));
        planner.retreat(fallbacks);
        return Optional.of(planner.result());
    }

    /** Every cap at about the largest common share that the feeder bears, so that the limits that will matter are near. */
    private double[] coldStart() {
        double[] free = space.pointOf(Collections.nCopies(problem.devices.size(), DeviceSettings.FREE));
        double borne = 0;
        double tried = 1;
        for (int halving = 1; halving <= HALVINGS + 1 && borne < 1; halving++) {
            borne = verifier.bearsFullSun(space.settingsAt(space.cappedAt(free, tried))) ? tried : borne;
            tried = borne + Math.scalb(1.0, -halving);
        }
        return space.cappedAt(free, borne);
    }

    private void improve(int savingPasses) {
        var solver = new ConeSolver(PRECISION);
        double leastGainKw = LEAST_GAIN * problem.fleetKva;
        for (int pass = 0;
                pass < savingPasses + RESTORING_PASSES && (pass < savingPasses || !present.isSafe());
                pass++) {
            int late = Math.max(0, pass + WARM_PASSES - savingPasses);
            double stiffness = Math.min(MOST_STIFFNESS, STIFFNESS * StrictMath.pow(STIFFENING, late));
            StepProgram.Step step = new StepProgram(problem, space, point, present, verifier.rows(present))
                    .solve(solver, stiffness, PAD_PU * Math.max(0, 1 + pass - savingPasses))
                    .orElse(null);
            if (step == null
                    || (step.gainKw() < leastGainKw
                            && (present.isSafe() || step.reliefPu() < Verification.TOLERANCE_PU / 2))
                    || !take(step)) {
                return;
            }
        }
    }

    /** Shortens the step until every power flow converges, and returns whether they did. */
    private boolean take(StepProgram.Step step) {
        passes++;
        step.expectedPu().forEach((constraint, pu) -> {
            if (pu > -BINDING_PU) {
                verifier.keepWatching(constraint);
            }
        });
        double[] to = step.point();
        for (int halving = 0; halving < HALVINGS; halving++) {
            Verification next = verifier.verify(space.settingsAt(to));
            if (next.converged()) {
                point = to;
                present = next;
                modelErrorPct = errorPct(step.expectedPu(), next);
                consider(to, next);
                return true;
            }
            to = between(point, to);
        }
        return false;
    }

    /** Among safe settings the later are better, but for chance, since each pass has saved waste or evened shares. */
    private void consider(double[] at, Verification other) {
        if (other.severityPu() <= best.severityPu() + (best.isSafe() ? 0 : Verification.TOLERANCE_PU / 2)) {
            best = other;
            bestPoint = at;
        }
    }

    /** If the last pass ended unsafe, seeks the safe point nearest to it on the way to the best before, or to the fallbacks. */
    private void retreat(List<DeviceSettings> fallbacks) {
        if (!best.isSafe()) {
            double[] fallen = space.pointOf(fallbacks);
            consider(fallen, verifier.verify(space.settingsAt(fallen)));
        }
        double[] unsafe = point;
        for (int halving = 0; halving < HALVINGS && best.isSafe() && !present.isSafe(); halving++) {
            double[] middle = between(unsafe, bestPoint);
            Verification tried = verifier.verify(space.settingsAt(middle));
            consider(middle, tried);
            unsafe = tried.isSafe() ? unsafe : middle;
        }
    }

    private static double[] between(double[] from, double[] to) {
        return IntStream.range(0, from.length)
                .mapToDouble(k -> (from[k] + to[k]) / 2)
                .toArray();
    }

    /** The mean difference between the excesses that the program expected and those that the power flows found. */
    private static double errorPct(Map<ChanceConstraint, Double> expectedPu, Verification found) {
        return 100
                * expectedPu.entrySet().stream()
                        .flatMapToDouble(expected -> found.constraints().stream()
                                .filter(constraint -> constraint.limit.equals(expected.getKey().limit)
                                        && constraint.at.scenario.equals(expected.getKey().at.scenario))
                                .mapToDouble(constraint -> Math.abs(constraint.excessPu - expected.getValue())))
                        .average()
                        .orElse(0);
    }

    private OperatingEnvelopes result() {
        ChanceConstraint passed = best.passed();
        Decision.Status held = best.isSafe() ? Decision.Status.OPTIMAL : Decision.Status.FEASIBLE;
        return new OperatingEnvelopes(
                best.settings(),
                passed == null ? held : Decision.Status.LIMITS_VIOLATED,
                Reasons.of(problem, best),
                passed == null ? null : passed.limit.describe(),
                passes,
                modelErrorPct,
                SwitchingState.NONE);
    }
}
