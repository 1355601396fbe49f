package org.feedertwin.study.branchflow;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.network.Complex;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBranch;
import org.feedertwin.study.grid.GridBus;
import org.feedertwin.study.grid.GridUnit;
import org.feedertwin.study.grid.SolvedGrid;

/** Values for the variables of a {@link BranchFlowModel}. They need not satisfy its two nonlinear equations. */
public final class BranchFlowState {
    /** The groups of variables: two for each bus, four for each branch, two for each unit, and one in all. */
    enum Symbol {
        W,
        THETA,
        U,
        P,
        Q,
        L,
        UNIT_P,
        UNIT_Q,
        /** The sum by which elastic limits are exceeded. */
        EXCESS;

        int count(Grid grid) {
            return switch (this) {
                case W, THETA -> grid.buses().size();
                case U, P, Q, L -> grid.branches().size();
                case UNIT_P, UNIT_Q -> grid.units().size();
                case EXCESS -> 1;
            };
        }
    }

    interface Values {
        double of(Symbol symbol, int index);
    }

    private final Grid grid;
    private final double[][] values = new double[Symbol.values().length][];

    BranchFlowState(Grid grid, Values source) {
        this.grid = grid;
        Stream.of(Symbol.values())
                .forEach(symbol -> values[symbol.ordinal()] = IntStream.range(0, symbol.count(grid))
                        .mapToDouble(index -> source.of(symbol, index))
                        .toArray());
    }

    /** One per unit at every bus, and nothing flowing. */
    public static BranchFlowState flat(Grid grid) {
        return new BranchFlowState(grid, (symbol, index) -> switch (symbol) {
                    case W -> 1;
                    case U -> Math.pow(grid.branches().get(index).tap(), -2);
                    default -> 0;
                })
                .withAnglesFromFlows();
    }

    /** The state of a solved power flow. */
    public static BranchFlowState of(SolvedGrid point) {
        Grid grid = point.grid();
        IntFunction<Complex> sent = index -> {
            GridBranch branch = grid.branches().get(index);
            return point.voltagePu(branch.from()).over(branch.turns());
        };
        IntFunction<Complex> current = index -> {
            GridBranch branch = grid.branches().get(index);
            return sent.apply(index).minus(point.voltagePu(branch.to())).over(branch.impedance());
        };
        return new BranchFlowState(grid, (symbol, index) -> switch (symbol) {
            case W -> point.voltagePu(index).absSquared();
            case THETA -> point.voltagePu(index).radians();
            case U -> sent.apply(index).absSquared();
            case P -> sent.apply(index).times(current.apply(index).conjugate()).re();
            case Q -> sent.apply(index).times(current.apply(index).conjugate()).im();
            case L -> current.apply(index).absSquared();
            case UNIT_P -> grid.units().get(index).power().re();
            case UNIT_Q -> grid.units().get(index).power().im();
            case EXCESS -> 0;
        });
    }

    double get(Symbol symbol, int index) {
        return values[symbol.ordinal()][index];
    }

    public double squaredVoltage(int bus) {
        return get(Symbol.W, bus);
    }

    public double angle(int bus) {
        return get(Symbol.THETA, bus);
    }

    public Complex voltage(int bus) {
        return Complex.polar(Math.sqrt(squaredVoltage(bus)), angle(bus));
    }

    public double squaredVoltageBehindTap(int branch) {
        return get(Symbol.U, branch);
    }

    public double tap(int branch) {
        return Math.sqrt(squaredVoltage(grid.branches().get(branch).from()) / squaredVoltageBehindTap(branch));
    }

    public Complex flow(int branch) {
        return new Complex(get(Symbol.P, branch), get(Symbol.Q, branch));
    }

    public double squaredCurrent(int branch) {
        return get(Symbol.L, branch);
    }

    public Complex unitPower(int unit) {
        return new Complex(get(Symbol.UNIT_P, unit), get(Symbol.UNIT_Q, unit));
    }

    /** ℓ − |S|² / u: the squared current that no flow accounts for. It is zero where a relaxation is tight. */
    public double currentGap(int branch) {
        return squaredCurrent(branch) - flow(branch).absSquared() / squaredVoltageBehindTap(branch);
    }

    /** θ(from) − θ(to) − shift − arg N. */
    double angleGap(int branch) {
        GridBranch ends = grid.branches().get(branch);
        return get(Symbol.THETA, ends.from())
                - get(Symbol.THETA, ends.to())
                - ends.shiftRad()
                - voltageProduct(branch).radians();
    }

    /** N. */
    Complex voltageProduct(int branch) {
        Complex drop = grid.branches().get(branch).impedance().conjugate().times(flow(branch));
        return new Complex(squaredVoltageBehindTap(branch), 0).minus(drop);
    }

    BranchFlowState towards(BranchFlowState other, double share) {
        return new BranchFlowState(
                grid, (symbol, index) -> (1 - share) * get(symbol, index) + share * other.get(symbol, index));
    }

    /** This state with the angles that its flows give along a spanning tree. On a radial grid they are exact. */
    public BranchFlowState withAnglesFromFlows() {
        double[] angles = grid.buses().stream().mapToDouble(GridBus::angleRad).toArray();
        grid.walkFromSlack((index, reached) -> {
            GridBranch branch = grid.branches().get(index);
            double across = branch.shiftRad() + voltageProduct(index).radians();
            angles[reached] = reached == branch.to() ? angles[branch.from()] - across : angles[branch.to()] + across;
        });
        return new BranchFlowState(
                grid, (symbol, index) -> symbol == Symbol.THETA ? angles[index] : get(symbol, index));
    }

    /** The problem's grid at this state's voltages, taps and powers, ready for a power flow. */
    public Grid asSetpoints(GridProblem problem) {
        Grid given = problem.grid();
        List<GridBus> buses = new ArrayList<>();
        for (GridBus bus : given.buses()) {
            Complex voltage = voltage(buses.size());
            buses.add(bus.withVoltage(
                    bus.holdsVoltage() ? bus.limitsPu().clamp(voltage.abs()) : voltage.abs(),
                    bus.role() == GridBus.Role.SLACK ? bus.angleRad() : voltage.radians()));
        }
        List<GridBranch> branches = new ArrayList<>(given.branches());
        problem.taps()
                .forEach((branch, range) ->
                        branches.set(branch, branches.get(branch).withTap(range.clamp(tap(branch)))));
        List<GridUnit> units = new ArrayList<>();
        for (GridUnit unit : given.units()) {
            Complex power = unitPower(units.size());
            double p = unit.capability().p().clamp(power.re());
            units.add(unit.withPower(
                    new Complex(p, unit.capability().reactiveAt(p).clamp(power.im()))));
        }
        return new Grid(given.baseMva(), buses, branches, units);
    }
}
