package org.feedertwin.study.grid;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Network;
import org.feedertwin.network.Node;

/** A state of a grid that the AC power flow has confirmed. Every figure that a study reports comes from one. */
public final class SolvedGrid {
    /** For voltages, angles, and powers on the grid's base. */
    private static final double TOLERANCE_PU = 1e-4;

    private static final double RATING_TOLERANCE = 1e-3;

    private final Complex[] voltages;
    private final Grid grid;

    private SolvedGrid(Grid given, Complex[] voltages) {
        this.voltages = voltages;
        List<GridBus> buses = IntStream.range(0, voltages.length)
                .mapToObj(bus -> given.buses().get(bus).withVoltage(voltages[bus].abs(), voltages[bus].radians()))
                .toList();
        this.grid = given.withBuses(buses).withUnits(balancedUnits(given));
    }

    /**
     * Runs the power flow at a grid's setpoints and taps.
     *
     * @param grid all of it energised
     * @return nothing if the power flow diverges
     */
    public static Optional<SolvedGrid> confirm(Grid grid) {
        Network network = grid.toNetwork();
        Feeder feeder = Feeder.of("grid", network, List.of());
        FlowResult flow = new PowerFlow(feeder).solve(Conditions.stated(feeder));
        if (!flow.converged()) {
            return Optional.empty();
        }
        Complex[] voltages = network.buses().stream()
                .map(bus -> flow.volts(new Node(bus.name(), 1)).times(1 / bus.baseVolts()))
                .toArray(Complex[]::new);
        return Optional.of(new SolvedGrid(grid, voltages));
    }

    /** The grid with the voltages and the units' powers that the power flow found. */
    public Grid grid() {
        return grid;
    }

    public Complex voltagePu(int bus) {
        return voltages[bus];
    }

    /** What the branches lose. A bus's conductance is load. */
    public double lossMw() {
        return grid.baseMva()
                * grid.branches().stream()
                        .mapToDouble(branch ->
                                inflow(branch, 0).re() + inflow(branch, 1).re())
                        .sum();
    }

    /** What the units cost an hour. */
    public double cost() {
        return grid.units().stream()
                .mapToDouble(unit -> unit.costAt(unit.power()))
                .sum();
    }

    /** The limits that are broken by more than 0.0001 pu, or 0.1 % of a rating; the worst comes first. */
    public List<BrokenLimit> brokenLimits(RatedQuantity rated) {
        List<BrokenLimit> broken = new ArrayList<>();
        for (GridBus bus : grid.buses()) {
            check(BrokenLimit.Quantity.VOLTAGE, bus.name(), bus.voltagePu(), bus.limitsPu(), 1)
                    .ifPresent(broken::add);
        }
        for (GridUnit unit : grid.units()) {
            double active = unit.power().re();
            Range reactive = unit.capability().reactiveAt(active);
            check(
                            BrokenLimit.Quantity.ACTIVE_POWER,
                            unit.name(),
                            active,
                            unit.capability().p(),
                            grid.baseMva())
                    .ifPresent(broken::add);
            check(BrokenLimit.Quantity.REACTIVE_POWER, unit.name(), unit.power().im(), reactive, grid.baseMva())
                    .ifPresent(broken::add);
        }
        for (GridBranch branch : grid.branches()) {
            double angle = voltages[branch.from()].over(voltages[branch.to()]).radians();
            check(BrokenLimit.Quantity.ANGLE, branch.name(), angle, branch.angleLimits(), Math.toDegrees(1))
                    .ifPresent(broken::add);
            double carried = Math.max(carried(branch, 0, rated), carried(branch, 1, rated));
            double rating = branch.ratingPu();
            if (carried > rating * (1 + RATING_TOLERANCE)) {
                broken.add(new BrokenLimit(
                        BrokenLimit.Quantity.LOADING, branch.name(), 100 * carried / rating, 100, carried - rating));
            }
        }
        broken.sort(Comparator.comparingDouble(BrokenLimit::excessPu).reversed());
        return List.copyOf(broken);
    }

    private static Optional<BrokenLimit> check(
            BrokenLimit.Quantity quantity, String at, double valuePu, Range range, double unitsPerPu) {
        double excess = range.excess(valuePu);
        return excess <= TOLERANCE_PU
                ? Optional.empty()
                : Optional.of(
                        new BrokenLimit(quantity, at, valuePu * unitsPerPu, range.clamp(valuePu) * unitsPerPu, excess));
    }

    private double carried(GridBranch branch, int end, RatedQuantity rated) {
        double power = inflow(branch, end).abs();
        return rated == RatedQuantity.POWER ? power : power / voltages[branch.end(end)].abs();
    }

    /** The power into a branch's from-end (0) or to-end (1). */
    private Complex inflow(GridBranch branch, int end) {
        ComplexMatrix admittance = branch.admittance(branch.tap());
        Complex from = voltages[branch.from()];
        Complex to = voltages[branch.to()];
        Complex current =
                admittance.get(end, 0).times(from).plus(admittance.get(end, 1).times(to));
        return (end == 0 ? from : to).times(current.conjugate());
    }

    /** Hands what each held bus needs to its regulating units, filling each to its limit before any goes beyond. */
    private List<GridUnit> balancedUnits(Grid given) {
        Complex[] missing = new Complex[voltages.length];
        Arrays.setAll(missing, place -> {
            GridBus bus = given.buses().get(place);
            return bus.load().plus(bus.shunt().conjugate().times(voltages[place].absSquared()));
        });
        for (GridBranch branch : given.branches()) {
            missing[branch.from()] = missing[branch.from()].plus(inflow(branch, 0));
            missing[branch.to()] = missing[branch.to()].plus(inflow(branch, 1));
        }
        List<GridUnit> units = new ArrayList<>(given.units());
        units.forEach(unit -> missing[unit.bus()] = missing[unit.bus()].minus(unit.power()));
        // Twice within limits: the first round may free a share for a unit that it has already passed.
        for (boolean withinLimits : new boolean[] {true, true, false}) {
            units.replaceAll(unit -> {
                if (!unit.regulating()) {
                    return unit;
                }
                boolean slack = given.buses().get(unit.bus()).role() == GridBus.Role.SLACK;
                Complex wanted = unit.power().plus(missing[unit.bus()]);
                Range active = !slack
                        ? Range.only(unit.power().re())
                        : withinLimits ? unit.capability().p() : Range.ANY;
                double p = active.clamp(wanted.re());
                double q = withinLimits ? unit.capability().reactiveAt(p).clamp(wanted.im()) : wanted.im();
                missing[unit.bus()] = wanted.minus(new Complex(p, q));
                return unit.withPower(new Complex(p, q));
            });
        }
        return units;
    }
}
