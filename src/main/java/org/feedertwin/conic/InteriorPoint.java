package org.feedertwin.conic;

import java.time.Duration;
import java.util.Optional;

/**
 * One solve, by a primal-dual interior-point method on the homogeneous embedding with a quadratic objective.
 *
 * <p>The program is equilibrated ({@link Equilibration}); then each iteration measures the residuals ({@link Iterate}),
 * stops if they show an optimum or a certificate, and otherwise takes a step ({@link NewtonStep}). Only the ordering and
 * symbolic factorisation ({@link KktPattern}) are reused between solves.
 */
final class InteriorPoint {
    private static final double SHORTEST_STEP = 1e-6;
    /** Iterations without a new best point, after which a nearly solved program is given up. */
    private static final int PATIENCE = 4;

    private final long startNanos = System.nanoTime();
    private final ConeProgram program;
    private final ConeSettings settings;
    private final Iterate point;
    private final NewtonStep step;

    private final double[] bestX;
    private final double[] bestZ;
    private double bestError = Double.POSITIVE_INFINITY;
    private int bestIteration;
    private int iteration;

    InteriorPoint(ConeProgram program, KktPattern pattern, ConeSettings settings) {
        this.program = program;
        this.settings = settings;
        Equilibration scaling = new Equilibration(program);
        point = new Iterate(scaling);
        step = new NewtonStep(scaling.scaled, pattern, point);
        bestX = new double[program.variables()];
        bestZ = new double[program.rows()];
    }

    ConeSolution solve() {
        ConeStatus status = step.start() ? iterate() : ConeStatus.STALLED;
        if (status == ConeStatus.INFEASIBLE || status == ConeStatus.UNBOUNDED) {
            point.unscale(status, bestX, bestZ);
        }
        return ConeSolution.of(program, status, bestX, bestZ, iteration);
    }

    private ConeStatus iterate() {
        for (; ; iteration++) {
            point.updateResiduals();
            keepIfBest();
            Optional<ConeStatus> verdict = verdict(settings.tolerance(), ConeStatus.SOLVED);
            if (verdict.isPresent()) {
                return verdict.get();
            }
            if (iteration == settings.maxIterations()) {
                return giveUp(ConeStatus.ITERATION_LIMIT);
            }
            if (isOutOfTime()) {
                return giveUp(ConeStatus.OUT_OF_TIME);
            }
            boolean stuck = bestError <= settings.looseTolerance() && iteration - bestIteration >= PATIENCE;
            if (stuck || step.take() < SHORTEST_STEP) {
                return giveUp(ConeStatus.STALLED);
            }
        }
    }

    private void keepIfBest() {
        double error = point.optimalityError();
        if (error < bestError) {
            bestError = error;
            bestIteration = iteration;
            point.unscale(ConeStatus.SOLVED, bestX, bestZ);
        }
    }

    private Optional<ConeStatus> verdict(double tolerance, ConeStatus ifOptimal) {
        if (bestError <= tolerance) {
            return Optional.of(ifOptimal);
        }
        if (point.infeasibilityError() <= tolerance) {
            return Optional.of(ConeStatus.INFEASIBLE);
        }
        return point.unboundednessError() <= tolerance ? Optional.of(ConeStatus.UNBOUNDED) : Optional.empty();
    }

    private ConeStatus giveUp(ConeStatus reason) {
        point.updateResiduals();
        return verdict(settings.looseTolerance(), ConeStatus.NEARLY_SOLVED).orElse(reason);
    }

    private boolean isOutOfTime() {
        return settings.timeLimit()
                .map(limit -> Duration.ofNanos(System.nanoTime() - startNanos).compareTo(limit) >= 0)
                .orElse(false);
    }
}
