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
import org.feedertwin.twin.forecast.Smoothing;
import org.feedertwin.twin.message.Decision;
import org.jspecify.annotations.Nullable;

/**
 * Chooses each device's limit, reactive power and curves for the least expected waste, within the network's limits in
 * every scenario. A device without curves is the same problem with fewer variables.
 *
 * <p>The method is sequential cone programming in a trust region. The {@link Verifier} solves the exact network under the
 * present settings; the {@link StepProgram} moves them on a convex model of that, within a reach that follows how well the
 * last step was foreseen; and so on. Once a pass saves little, each is stiffer than the one before, so that the later ones only
 * return to the limits. The best verified settings are the result.
 */
public final class EnvelopePlanner {

    /** That of the first pass, which is about the curvature of the losses, and the factor to each next one's. */
    private static final double STIFFNESS = 0.02;

    private static final double STIFFENING = 3;
    private static final double MOST_STIFFNESS = 2;

    /** Passes that seek to save waste: after the last that saved much, and in all. A cold start has them all. */
    private static final int WARM_PASSES = 2;

    private static final int SAVING_PASSES = 10;
    private static final int RESTORING_PASSES = 6;

    /** A large fleet gets fewer of those, so that their number times its size is about this. */
    private static final int DEVICE_PASSES = 1500;

    /** A pass must promise to save this share of the fleet's rating. */
    private static final double LEAST_GAIN = 1e-4;

    /** A pass that promises this share earns the warm passes again. */
    private static final double LARGE_GAIN = 0.01;

    /** The most that a variable may rise in one pass, in its own units. It may fall twice as far. */
    private static final double LONGEST_REACH = 1.0 / 2;

    private static final double SHORTEST_REACH = 1.0 / 32;

    /** The reach is kept where a step passes the limits by about this much more than it expected to. */
    private static final double TRUSTED_PU = 0.008;

    private static final double PAD_PU = 5e-5;
    private static final double BINDING_PU = 3e-4;
    private static final int HALVINGS = 5;
    private static final int MOST_TRIES = 5;
    private static final ConeSettings PRECISION = ConeSettings.DEFAULT.withTolerance(1e-6);

    private final PlanningCase problem;
    private final DesignSpace space;
    private final Verifier verifier;
    private double[] point;
    private Verification present;
    private double[] bestPoint;
    private Verification best;
    private double reach = LONGEST_REACH;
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
        int most = Math.min(SAVING_PASSES, 1 + DEVICE_PASSES / (1 + fallbacks.size()));
        planner.improve(cold ? most : Math.min(WARM_PASSES, most), most);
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

    private void improve(int leastSavingPasses, int mostSavingPasses) {
        int savingPasses = leastSavingPasses;
        var solver = new ConeSolver(PRECISION);
        double leastGainKw = LEAST_GAIN * problem.fleetKva;
        for (int pass = 0;
                pass < savingPasses + RESTORING_PASSES && (pass < savingPasses || !present.isSafe());
                pass++) {
            int late = Math.max(0, pass + WARM_PASSES - savingPasses);
            double stiffness = Math.min(MOST_STIFFNESS, STIFFNESS * StrictMath.pow(STIFFENING, late));
            StepProgram.Step step = new StepProgram(problem, space, point, present, verifier.rows(present), reach)
                    .solve(solver, stiffness, PAD_PU * Math.max(0, 1 + pass - savingPasses))
                    .orElse(null);
            if (step == null
                    || (step.gainKw() < leastGainKw
                            && (present.isSafe() || step.reliefPu() < Verification.TOLERANCE_PU / 2))
                    || !take(step)) {
                return;
            }
            if (pass < savingPasses && step.gainKw() > LARGE_GAIN * problem.fleetKva) {
                savingPasses = Math.min(mostSavingPasses, Math.max(savingPasses, pass + 1 + WARM_PASSES));
            }
        }
    }

    /**
     * Returns whether the power flows converged. A step that misses by far is shortened, but only once, since a miss that is
     * left then comes of a corner, and the next pass sees what lies beyond that.
     */
    private boolean take(StepProgram.Step step) {
        passes++;
        step.expectedPu().forEach((constraint, pu) -> {
            if (pu > -BINDING_PU) {
                verifier.keepWatching(constraint);
            }
        });
        double expectedPu = step.expectedPu().values().stream().reduce(0.0, Math::max);
        double share = 1;
        for (int tries = 0; tries < MOST_TRIES; tries++) {
            double[] to = tries == 0 ? step.point() : toward(point, step.point(), share);
            Verification next = verifier.verify(space.settingsAt(to));
            if (tries == 0 && next.converged()) {
                modelErrorPct = errorPct(step.expectedPu(), next);
            }
            next.constraints().stream()
                    .filter(constraint -> constraint.excessPu > TRUSTED_PU)
                    .forEach(verifier::keepWatching);
            double missPu = next.worstPu() - Smoothing.toward(present.worstPu(), expectedPu, share);
            double factor = Smoothing.clamp(TRUSTED_PU / Math.max(0, missPu), 1.0 / 8, 2);
            if (next.converged() && (factor > 0.5 || tries > 0)) {
                reach = Smoothing.clamp(reach * share * Math.max(0.5, factor), SHORTEST_REACH, LONGEST_REACH);
                point = to;
                present = next;
                consider(to, next);
                return true;
            }
            share *= factor;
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
            double[] middle = toward(unsafe, bestPoint, 0.5);
            Verification tried = verifier.verify(space.settingsAt(middle));
            consider(middle, tried);
            unsafe = tried.isSafe() ? unsafe : middle;
        }
    }

    private static double[] toward(double[] from, double[] to, double share) {
        return IntStream.range(0, from.length)
                .mapToDouble(k -> Smoothing.toward(from[k], to[k], share))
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
