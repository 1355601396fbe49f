package org.feedertwin.study.opf;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.feedertwin.conic.ConeSolution;
import org.feedertwin.conic.ConeStatus;
import org.feedertwin.study.branchflow.BranchFlowState;
import org.feedertwin.study.branchflow.Goal;
import org.feedertwin.study.branchflow.GridOptimiser;
import org.feedertwin.study.branchflow.GridProblem;
import org.feedertwin.study.grid.BrokenLimit;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.RatedQuantity;
import org.feedertwin.study.grid.SolvedGrid;
import org.jspecify.annotations.Nullable;

/**
 * The cheapest or least lossy way to run a balanced grid's units. Taps and shunts stand as the grid has them.
 *
 * <p>If a power flow at the relaxation's setpoints keeps the limits and meets the bound, that is the global optimum.
 * Otherwise sequential SOCP starts from the cone model with angles.
 */
public final class OptimalPowerFlow {
    /** The share of the objective that counts as no difference. */
    private static final double TOLERANCE = 1e-6;

    private static final double TIE_BREAK_PRICE = 1e-5;

    public enum Objective {
        COST,
        LOSS
    }

    private record Attempt(OpfResult.@Nullable Ac ac, boolean converged) {
        double excessPu() {
            return ac == null ? Double.POSITIVE_INFINITY : BrokenLimit.totalExcessPu(ac.brokenLimits());
        }

        double objective() {
            return ac == null ? Double.POSITIVE_INFINITY : ac.objective();
        }
    }

    private static final Comparator<Attempt> BEST_FIRST =
            Comparator.comparingDouble(Attempt::excessPu).thenComparingDouble(Attempt::objective);

    private final GridProblem problem;
    private final Objective objective;
    private final Goal goal;
    private final double perGoalUnit;
    private final ConeModels models;

    /** Works on the energised part of the grid. */
    public OptimalPowerFlow(Grid whole, Objective objective, RatedQuantity rated) {
        Grid grid = whole.energised();
        CostGoal cost = new CostGoal(grid);
        this.problem = new GridProblem(grid, rated);
        this.objective = objective;
        this.goal = objective == Objective.COST ? cost : Goal.loss(grid);
        this.perGoalUnit = objective == Objective.COST ? cost.price() : grid.baseMva();
        this.models = new ConeModels(grid, goal);
    }

    /** Nothing if the model with angles has no optimum. Its buses are those of the energised grid. */
    public Optional<Tightening> tightening() {
        ConeModels.Answer answer = models.withAngles(TIE_BREAK_PRICE);
        return answer.solution().isSolved()
                ? Optional.of(Tightening.of(problem.grid(), answer.state()))
                : Optional.empty();
    }

    public OpfResult solve() {
        ConeModels.Answer plain = models.plain(problem.rated());
        ConeModels.Answer angled = models.withAngles(0);
        Double bound = bound(plain.solution());
        OpfResult.Soc soc = null;
        BranchFlowState start = BranchFlowState.flat(problem.grid());
        if (bound != null) {
            start = plain.state().withAnglesFromFlows();
        }
        OpfResult.Ac direct = bound == null ? null : confirm(start, 0);
        if (angled.solution().isSolved()) {
            start = angled.state();
            soc = new OpfResult.Soc(perGoalUnit * goal.at(start), RelaxationGaps.of(problem.grid(), start::currentGap));
        }
        if (bound != null && direct != null && meets(direct, bound)) {
            return new OpfResult(OpfResult.Status.OPTIMAL, bound, soc, direct);
        }
        Attempt best = attempt(start);
        // A relaxation that is far from tight can be a worse start than a power flow, or than none.
        if (!best.converged || best.excessPu() > 0) {
            List<Attempt> attempts = new ArrayList<>(List.of(best, attempt(BranchFlowState.flat(problem.grid()))));
            if (direct != null) {
                attempts.add(attempt(BranchFlowState.of(direct.point())));
            }
            best = Collections.min(attempts, BEST_FIRST);
        }
        OpfResult.Status status;
        if (best.excessPu() == 0) {
            status = best.converged ? OpfResult.Status.OPTIMAL : OpfResult.Status.FEASIBLE;
        } else {
            boolean proven = plain.solution().status() == ConeStatus.INFEASIBLE;
            status = proven ? OpfResult.Status.INFEASIBLE : OpfResult.Status.LIMITS_VIOLATED;
        }
        return new OpfResult(status, bound, soc, best.ac);
    }

    private Attempt attempt(BranchFlowState start) {
        GridOptimiser.Result found = new GridOptimiser(goal, TOLERANCE / 10).solve(problem, start);
        return new Attempt(confirm(found.state(), found.passes()), found.converged());
    }

    /** The lower of the primal and dual values, so that the solver's last error does not raise the bound. */
    private @Nullable Double bound(ConeSolution relaxed) {
        return relaxed.isSolved() ? perGoalUnit * Math.min(relaxed.objective(), relaxed.dualObjective()) : null;
    }

    private boolean meets(OpfResult.Ac ac, double bound) {
        return ac.brokenLimits().isEmpty()
                && Math.abs(ac.objective() - bound) <= TOLERANCE * Math.abs(bound) + 1e-7 * perGoalUnit;
    }

    private OpfResult.@Nullable Ac confirm(BranchFlowState state, int passes) {
        return SolvedGrid.confirm(state.asSetpoints(problem))
                .map(point -> new OpfResult.Ac(
                        objective == Objective.COST ? point.cost() : point.lossMw(),
                        point,
                        point.brokenLimits(problem.rated()),
                        passes))
                .orElse(null);
    }
}
