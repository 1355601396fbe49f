package org.feedertwin.study.branchflow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ConeSolution;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.network.Complex;
import org.feedertwin.study.branchflow.BranchFlowState.Symbol;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBranch;
import org.feedertwin.study.grid.GridBus;

/**
 * The convex part of the branch-flow model, written into a cone program: balances, voltage drops and limits. The caller
 * adds an objective, and relaxes or linearises the two nonlinear equations. Each expression that it hands out is a new
 * one, which the caller may extend.
 */
public final class BranchFlowModel {
    private static final int NONE = -1;

    private final ProgramBuilder program;
    private final GridProblem problem;
    private final Grid grid;
    private final BranchFlowState origin;
    private final int[][] variables = new int[Symbol.values().length][];
    private final Affine excess = new Affine();

    private BranchFlowModel(ProgramBuilder program, GridProblem problem, BranchFlowState origin, boolean elastic) {
        this.program = program;
        this.problem = problem;
        this.grid = problem.grid();
        this.origin = origin;
        for (Symbol symbol : Symbol.values()) {
            variables[symbol.ordinal()] = new int[symbol.count(grid)];
            Arrays.fill(variables[symbol.ordinal()], NONE);
        }
        addBalances();
        addVoltageDrops();
        new ModelLimits(this, elastic).addAll();
    }

    /** The model with its limits hard. */
    public static BranchFlowModel in(ProgramBuilder program, GridProblem problem) {
        return new BranchFlowModel(program, problem, BranchFlowState.flat(problem.grid()), false);
    }

    /**
     * The model in steps from a state, which keeps a small step accurate.
     *
     * @param elastic whether the limits on what a power flow determines may be exceeded
     */
    static BranchFlowModel around(BranchFlowState origin, GridProblem problem, boolean elastic) {
        return new BranchFlowModel(new ProgramBuilder(), problem, origin, elastic);
    }

    public ProgramBuilder program() {
        return program;
    }

    public GridProblem problem() {
        return problem;
    }

    /** The state about which anything nonlinear is expanded. */
    public BranchFlowState origin() {
        return origin;
    }

    public Affine squaredVoltage(int bus) {
        return term(Symbol.W, bus);
    }

    /** A model that never asks for an angle has none. */
    public Affine angle(int bus) {
        GridBus given = grid.buses().get(bus);
        return given.role() == GridBus.Role.SLACK ? Affine.constant(given.angleRad()) : term(Symbol.THETA, bus);
    }

    public Affine squaredVoltageBehindTap(int branch) {
        GridBranch given = grid.branches().get(branch);
        return problem.taps().containsKey(branch)
                ? term(Symbol.U, branch)
                : new Affine().plus(squaredVoltage(given.from()), 1 / (given.tap() * given.tap()));
    }

    Affine activeFlow(int branch) {
        return term(Symbol.P, branch);
    }

    Affine reactiveFlow(int branch) {
        return term(Symbol.Q, branch);
    }

    Affine squaredCurrent(int branch) {
        return term(Symbol.L, branch);
    }

    public Affine activePower(int unit) {
        return term(Symbol.UNIT_P, unit);
    }

    public Affine reactivePower(int unit) {
        return term(Symbol.UNIT_Q, unit);
    }

    /** The sum over the branches of ℓ times a weight of the impedance: with its real part, the active loss. */
    public Affine loss(ToDoubleFunction<Complex> weight) {
        Affine sum = new Affine();
        for (int branch = 0; branch < grid.branches().size(); branch++) {
            sum.plus(
                    squaredCurrent(branch),
                    weight.applyAsDouble(grid.branches().get(branch).impedance()));
        }
        return sum;
    }

    /** θ(from) − θ(to). */
    public Affine angleAcross(int branch) {
        GridBranch ends = grid.branches().get(branch);
        return angle(ends.from()).plus(angle(ends.to()), -1);
    }

    /** The real part of {@code factor * N}. */
    public Affine voltageProduct(int branch, Complex factor) {
        Complex perFlow = factor.times(grid.branches().get(branch).impedance().conjugate());
        return new Affine()
                .plus(squaredVoltageBehindTap(branch), factor.re())
                .plus(activeFlow(branch), -perFlow.re())
                .plus(reactiveFlow(branch), perFlow.im());
    }

    /** The active power into a branch's from-end (0) or to-end (1). */
    Affine activeInflow(int branch, int end) {
        double r = grid.branches().get(branch).impedance().re();
        return end == 0
                ? activeFlow(branch)
                : new Affine().plus(squaredCurrent(branch), r).plus(activeFlow(branch), -1);
    }

    Affine reactiveInflow(int branch, int end) {
        GridBranch given = grid.branches().get(branch);
        double halfCharging = given.charging() / 2;
        return end == 0
                ? reactiveFlow(branch).plus(squaredVoltageBehindTap(branch), -halfCharging)
                : new Affine()
                        .plus(squaredCurrent(branch), given.impedance().im())
                        .plus(reactiveFlow(branch), -1)
                        .plus(squaredVoltage(given.to()), -halfCharging);
    }

    /** The sum by which elastic limits are exceeded. This one expression is shared. */
    Affine excess() {
        return excess;
    }

    /** Relaxes ℓ·u = |S|² to a cone on every branch. */
    public void relaxCurrents() {
        for (int branch = 0; branch < grid.branches().size(); branch++) {
            program.rotatedCone(
                    squaredCurrent(branch), squaredVoltageBehindTap(branch), activeFlow(branch), reactiveFlow(branch));
        }
    }

    public BranchFlowState state(ConeSolution solution) {
        double[] x = solution.values();
        return new BranchFlowState(grid, (symbol, index) -> {
            int variable = variables[symbol.ordinal()][index];
            return switch (symbol) {
                case U -> squaredVoltageBehindTap(index).valueAt(x);
                case EXCESS -> excess.valueAt(x);
                case THETA ->
                    variable == NONE
                            ? grid.buses().get(index).angleRad()
                            : angle(index).valueAt(x);
                default -> origin.get(symbol, index) + x[variable];
            };
        });
    }

    private Affine term(Symbol symbol, int index) {
        int[] group = variables[symbol.ordinal()];
        if (group[index] == NONE) {
            group[index] = program.variable();
        }
        return Affine.of(group[index]).plus(origin.get(symbol, index));
    }

    private void addBalances() {
        List<Affine> active = new ArrayList<>();
        List<Affine> reactive = new ArrayList<>();
        for (GridBus bus : grid.buses()) {
            Affine w = squaredVoltage(active.size());
            active.add(Affine.constant(bus.load().re()).plus(w, bus.shunt().re()));
            reactive.add(Affine.constant(bus.load().im()).plus(w, -bus.shunt().im()));
        }
        for (int branch = 0; branch < grid.branches().size(); branch++) {
            GridBranch given = grid.branches().get(branch);
            for (int end = 0; end < 2; end++) {
                active.get(given.end(end)).plus(activeInflow(branch, end), 1);
                reactive.get(given.end(end)).plus(reactiveInflow(branch, end), 1);
            }
        }
        for (int unit = 0; unit < grid.units().size(); unit++) {
            active.get(grid.units().get(unit).bus()).plus(activePower(unit), -1);
            reactive.get(grid.units().get(unit).bus()).plus(reactivePower(unit), -1);
        }
        active.forEach(balance -> program.equal(balance, 0));
        reactive.forEach(balance -> program.equal(balance, 0));
    }

    /** w(to) = u − 2(rP + xQ) + |z|²ℓ. */
    private void addVoltageDrops() {
        for (int branch = 0; branch < grid.branches().size(); branch++) {
            GridBranch given = grid.branches().get(branch);
            Complex z = given.impedance();
            program.equal(
                    squaredVoltageBehindTap(branch)
                            .plus(activeFlow(branch), -2 * z.re())
                            .plus(reactiveFlow(branch), -2 * z.im())
                            .plus(squaredCurrent(branch), z.absSquared())
                            .plus(squaredVoltage(given.to()), -1),
                    0);
        }
    }
}
