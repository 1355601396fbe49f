package org.feedertwin.study.branchflow;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ConeSolution;
import org.feedertwin.conic.ConeSolver;
import org.feedertwin.study.branchflow.BranchEquations.Prices;
import org.feedertwin.study.branchflow.BranchFlowState.Symbol;
import org.feedertwin.study.grid.Grid;

/**
 * Finds a local optimum of the exact branch-flow model by a sequence of cone programs.
 *
 * <p>Each pass keeps the convex part of the model whole, and replaces each branch's nonlinear equations by their
 * tangents and convex curvature ({@link BranchEquations}). A step is taken if it lowers a merit: the goal, plus each
 * equation's error at a price above its multiplier. It is compared with the worst of the last few states, since a good
 * step along a curved constraint raises the errors for one pass. A step that fails is halved, and the damping rises; one
 * that succeeds lowers the damping. Where a pass has no solution its limits become elastic, until they hold again.
 *
 * <p>The solver's ordering is reused from pass to pass, and from solve to solve.
 */
public final class GridOptimiser {
    private static final int MAX_PASSES = 150;

    /** The last passes only remove the equations' errors. */
    private static final int SETTLING_PASSES = 12;

    private static final int REMEMBERED_STATES = 3;
    private static final double FIRST_DAMPING = 0.1;
    private static final double LEAST_DAMPING = 1e-7;
    private static final double MOST_DAMPING = 1e7;
    private static final double SHORTEST_STEP = 1.0 / 64;
    private static final double EXCESS_PRICE = 1e3;
    private static final double ERROR_TOLERANCE_PU = 1e-6;
    private static final double NEGLIGIBLE = 1e-8;

    /**
     * Where the passes ended.
     *
     * @param converged whether that is a stationary point, which may still break limits that cannot be met
     */
    public record Result(BranchFlowState state, int passes, boolean converged) {}

    private record Step(BranchFlowState target, List<Prices> prices, double modelValue) {}

    private final ConeSolver solver = new ConeSolver();
    private final Goal goal;
    private final double tolerance;

    /** The passes end when one promises less than the share {@code tolerance} of the goal. */
    public GridOptimiser(Goal goal, double tolerance) {
        this.goal = goal;
        this.tolerance = tolerance;
    }

    /** The start need not meet any equation or limit. */
    public Result solve(GridProblem problem, BranchFlowState start) {
        Grid grid = problem.grid();
        BranchFlowState state = start;
        List<Prices> prices = Collections.nCopies(grid.branches().size(), Prices.UNKNOWN);
        Deque<BranchFlowState> recent = new ArrayDeque<>();
        double damping = FIRST_DAMPING;
        boolean stationary = false;
        int pass = 0;
        while (pass++ < MAX_PASSES && damping < MOST_DAMPING) {
            Step step = step(problem, state, prices, damping).orElse(null);
            if (step == null) {
                damping *= 100;
                continue;
            }
            prices = step.prices();
            ToDoubleFunction<BranchFlowState> merit = candidate -> merit(grid, candidate, step.prices());
            double before = merit.applyAsDouble(state);
            double promised = before - step.modelValue();
            double share = recent.isEmpty() ? 1 : acceptedShare(state, step, merit, recent);
            state = state.towards(step.target(), share);
            stationary |= !recent.isEmpty() && Math.abs(promised) <= tolerance * Math.abs(before) + NEGLIGIBLE;
            boolean settling = stationary || pass > MAX_PASSES - SETTLING_PASSES;
            if (settling && largestError(grid, state) <= ERROR_TOLERANCE_PU) {
                return new Result(state, pass, stationary);
            }
            boolean good = recent.isEmpty() || before - merit.applyAsDouble(state) >= 0.1 * promised;
            damping = Math.max(LEAST_DAMPING, damping * (settling || share < 1 ? 8 : good ? 0.2 : 1.5));
            recent.addFirst(state);
            if (recent.size() > REMEMBERED_STATES) {
                recent.removeLast();
            }
        }
        return new Result(state, pass - 1, false);
    }

    private Optional<Step> step(GridProblem problem, BranchFlowState state, List<Prices> prices, double damping) {
        boolean exceeded = state.get(Symbol.EXCESS, 0) > ERROR_TOLERANCE_PU;
        Optional<Step> hard = exceeded ? Optional.empty() : step(problem, state, prices, damping, false);
        return hard.or(() -> step(problem, state, prices, damping, true));
    }

    private Optional<Step> step(
            GridProblem problem, BranchFlowState state, List<Prices> prices, double damping, boolean elastic) {
        BranchFlowModel model = BranchFlowModel.around(state, problem, elastic);
        new ModelLimits(model, elastic).addAngles();
        List<BranchEquations> equations = new ArrayList<>();
        for (Prices price : prices) {
            BranchEquations branch = new BranchEquations(model, equations.size());
            branch.addCurvature(price, damping);
            equations.add(branch);
        }
        goal.addTo(model);
        model.program().cost(new Affine().plus(model.excess(), EXCESS_PRICE));
        ConeSolution solution = solver.solve(model.program().build());
        if (!solution.isSolved()) {
            return Optional.empty();
        }
        return Optional.of(new Step(
                model.state(solution),
                equations.stream().map(branch -> branch.prices(solution)).toList(),
                solution.objective()));
    }

    private static double acceptedShare(
            BranchFlowState state, Step step, ToDoubleFunction<BranchFlowState> merit, Deque<BranchFlowState> recent) {
        double worst = recent.stream().mapToDouble(merit).max().orElseThrow();
        double promised = merit.applyAsDouble(state) - step.modelValue();
        if (promised <= 0) {
            // The promise is lost in the solver's own error, and so is any difference in merit.
            return 1;
        }
        for (double share = 1; share >= SHORTEST_STEP; share /= 2) {
            if (merit.applyAsDouble(state.towards(step.target(), share)) <= worst - 0.01 * share * promised) {
                return share;
            }
        }
        return 0;
    }

    private double merit(Grid grid, BranchFlowState state, List<Prices> prices) {
        double sum = goal.at(state) + EXCESS_PRICE * state.get(Symbol.EXCESS, 0);
        for (int branch = 0; branch < prices.size(); branch++) {
            sum += 1.2 * Math.abs(prices.get(branch).current() * state.currentGap(branch))
                    + 1.2 * Math.abs(prices.get(branch).angle() * state.angleGap(branch))
                    + 1e-3 * error(grid, state, branch);
        }
        return sum;
    }

    private static double largestError(Grid grid, BranchFlowState state) {
        return IntStream.range(0, grid.branches().size())
                .mapToDouble(branch -> error(grid, state, branch))
                .max()
                .orElse(0);
    }

    /** Roughly the power that a power flow would move. An angle's error spreads round a loop, however short the branch. */
    private static double error(Grid grid, BranchFlowState state, int branch) {
        double impedance = grid.branches().get(branch).impedance().abs();
        return impedance * Math.abs(state.currentGap(branch))
                + Math.abs(state.angleGap(branch)) / Math.max(impedance, 0.05);
    }
}
