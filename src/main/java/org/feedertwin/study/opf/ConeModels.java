package org.feedertwin.study.opf;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ConeSolution;
import org.feedertwin.conic.ConeSolver;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.network.Complex;
import org.feedertwin.study.branchflow.BranchFlowModel;
import org.feedertwin.study.branchflow.BranchFlowState;
import org.feedertwin.study.branchflow.Goal;
import org.feedertwin.study.branchflow.GridProblem;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBranch;
import org.feedertwin.study.grid.Range;
import org.feedertwin.study.grid.RatedQuantity;

/**
 * The two convex models of an optimal power flow. Both relax ℓ·u = |S|² to a cone.
 *
 * <p>The plain relaxation drops the angles, so its optimum is a bound. The model of Yuan and Paolone ("Properties of
 * convex optimal power flow model based on power loss relaxation") keeps them through θ(from) − θ(to) − shift = Im N.
 * That is an approximation: round a loop, the sines of the true angles need not add up to zero. So its optimum is
 * nearer to the truth, but may lie above it.
 */
final class ConeModels {
    /** Multiplies N to give its imaginary part as a real one. */
    private static final Complex MINUS_J = new Complex(0, -1);

    /** An optimum, if the status says that there is one. */
    record Answer(ConeSolution solution, BranchFlowState state) {}

    private final ConeSolver solver = new ConeSolver();
    private final Grid grid;
    private final Goal goal;

    ConeModels(Grid grid, Goal goal) {
        this.grid = grid;
        this.goal = goal;
    }

    Answer plain(RatedQuantity rated) {
        BranchFlowModel model = relaxed(rated);
        Map<List<Integer>, Integer> firstBetween = new HashMap<>();
        for (int branch = 0; branch < grid.branches().size(); branch++) {
            GridBranch given = grid.branches().get(branch);
            List<Integer> ends = List.of(Math.min(given.from(), given.to()), Math.max(given.from(), given.to()));
            Integer parallel = firstBetween.putIfAbsent(ends, branch);
            if (parallel != null) {
                tieParallel(model, parallel, branch);
            }
            limitAngle(model, branch);
        }
        return solve(model);
    }

    /**
     * The paper's model, with its cone (4g) and its limit on current (3g).
     *
     * @param apparentLossPrice a small price on |z|·ℓ, which picks the tightest among equally good optima
     */
    Answer withAngles(double apparentLossPrice) {
        BranchFlowModel model = relaxed(RatedQuantity.CURRENT);
        ProgramBuilder program = model.program();
        for (int branch = 0; branch < grid.branches().size(); branch++) {
            GridBranch given = grid.branches().get(branch);
            double min = Math.max(-Math.PI / 2, given.angleLimits().min() - given.shiftRad());
            double max = Math.min(Math.PI / 2, given.angleLimits().max() - given.shiftRad());
            Affine angle = model.angleAcross(branch).plus(-given.shiftRad());
            program.equal(model.voltageProduct(branch, MINUS_J).plus(angle, -1), 0);
            // At a right angle, the current's cone already implies (4g).
            if (min > -Math.PI / 2 || max < Math.PI / 2) {
                program.atLeast(angle, min);
                program.atMost(angle, max);
                program.rotatedCone(
                        model.squaredVoltageBehindTap(branch),
                        new Affine().plus(model.squaredVoltage(given.to()), Math.pow(Math.sin(Math.max(-min, max)), 2)),
                        angle);
            }
        }
        program.cost(model.loss(impedance -> apparentLossPrice * impedance.abs()));
        return solve(model);
    }

    private BranchFlowModel relaxed(RatedQuantity rated) {
        BranchFlowModel model = BranchFlowModel.in(new ProgramBuilder(), new GridProblem(grid, rated));
        model.relaxCurrents();
        goal.addTo(model);
        return model;
    }

    private Answer solve(BranchFlowModel model) {
        ConeSolution solution = solver.solve(model.program().build());
        return new Answer(solution, model.state(solution));
    }

    /** Branches between the same buses see the same product of their voltages, turns·N. */
    private void tieParallel(BranchFlowModel model, int first, int second) {
        GridBranch one = grid.branches().get(first);
        GridBranch other = grid.branches().get(second);
        double scale = 1 / Math.max(one.impedance().abs(), other.impedance().abs());
        for (Complex part : List.of(Complex.ONE, MINUS_J)) {
            Complex seen = one.from() == other.from() ? part : part.conjugate();
            model.program()
                    .equal(
                            new Affine()
                                    .plus(model.voltageProduct(first, part.times(one.turns())), scale)
                                    .plus(model.voltageProduct(second, seen.times(other.turns())), -scale),
                            0);
        }
    }

    /** Angles that span at most half a turn keep N in a convex wedge. */
    private void limitAngle(BranchFlowModel model, int branch) {
        GridBranch given = grid.branches().get(branch);
        Range limits = given.angleLimits();
        if (limits.max() - limits.min() <= Math.PI) {
            Function<Double, Affine> beyond =
                    edge -> model.voltageProduct(branch, MINUS_J.times(Complex.polar(1, given.shiftRad() - edge)));
            model.program().atLeast(beyond.apply(limits.min()), 0);
            model.program().atMost(beyond.apply(limits.max()), 0);
        }
    }
}
