package org.feedertwin.study.reactive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import org.feedertwin.network.Complex;
import org.feedertwin.study.branchflow.GridProblem;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBranch;
import org.feedertwin.study.grid.GridBus;
import org.feedertwin.study.grid.GridUnit;
import org.feedertwin.study.grid.Range;
import org.feedertwin.study.grid.RatedQuantity;
import org.feedertwin.study.grid.SolvedGrid;

/**
 * A grid with the limits of a reactive dispatch, and its controls tied to it. Active powers are fixed, but for one unit
 * at each slack bus, whose active limits do not count. Each shunt control is one more unit.
 */
final class ControlledGrid {
    private final Grid grid;
    private final List<ReactiveControl> controls;
    private final ReactiveObjective objective;
    private final BusAdmittances admittances;

    /** For each control, the place of its bus, branch or unit. */
    private final int[] places;

    ControlledGrid(Grid energised, List<ReactiveControl> controls, ReactiveObjective objective) {
        this.controls = List.copyOf(controls);
        this.objective = objective;
        Map<String, Integer> buses = energised.busPlaces();
        Map<String, Integer> branches = energised.branchPlaces();
        List<GridUnit> units = withActivePowerFixed(energised);
        places = new int[controls.size()];
        for (int k = 0; k < places.length; k++) {
            ReactiveControl control = controls.get(k);
            Integer place = (control.type() == ReactiveControl.Type.TAP ? branches : buses).get(control.at());
            if (place == null
                    || (control.type() == ReactiveControl.Type.VOLTAGE
                            && !energised.buses().get(place).holdsVoltage())) {
                throw new IllegalArgumentException("the energised grid has no place for " + control);
            }
            places[k] = control.type() == ReactiveControl.Type.SHUNT ? units.size() : place;
            if (control.type() == ReactiveControl.Type.SHUNT) {
                var idle = new GridUnit.Capability(Range.only(0), Range.only(0));
                units.add(new GridUnit("shunt" + control.at(), place, Complex.ZERO, false, idle));
            }
        }
        grid = energised
                .withUnits(units)
                .withBuses(energised.buses().stream()
                        .map(bus -> bus.holdsVoltage() ? bus.withLimits(Range.only(bus.voltagePu())) : bus)
                        .toList());
        admittances = new BusAdmittances(grid);
    }

    private static List<GridUnit> withActivePowerFixed(Grid grid) {
        List<GridUnit> units = new ArrayList<>();
        Set<Integer> balanced = new HashSet<>();
        for (GridUnit unit : grid.units()) {
            boolean balancing = unit.regulating()
                    && grid.buses().get(unit.bus()).role() == GridBus.Role.SLACK
                    && balanced.add(unit.bus());
            Complex power = unit.power();
            units.add(unit.withCapability(new GridUnit.Capability(
                    balancing ? Range.ANY : Range.only(power.re()),
                    unit.regulating() ? unit.capability().reactiveAt(power.re()) : Range.only(power.im()))));
        }
        return units;
    }

    Grid grid() {
        return grid;
    }

    List<ReactiveControl> controls() {
        return controls;
    }

    ReactiveObjective objective() {
        return objective;
    }

    BusAdmittances admittances() {
        return admittances;
    }

    int place(int control) {
        return places[control];
    }

    /** The problem with each control in the given range, and as near to its setting in the case as that allows. */
    GridProblem within(IntFunction<Range> ranges) {
        List<GridBus> buses = new ArrayList<>(grid.buses());
        List<GridBranch> branches = new ArrayList<>(grid.branches());
        List<GridUnit> units = new ArrayList<>(grid.units());
        Map<Integer, Range> taps = new HashMap<>();
        for (int k = 0; k < places.length; k++) {
            Range range = ranges.apply(k);
            int at = places[k];
            switch (controls.get(k).type()) {
                case VOLTAGE -> {
                    GridBus bus = buses.get(at);
                    buses.set(at, bus.withLimits(range).withVoltage(range.clamp(bus.voltagePu()), bus.angleRad()));
                }
                case TAP -> {
                    branches.set(
                            at,
                            branches.get(at)
                                    .withTap(range.clamp(branches.get(at).tap())));
                    taps.put(at, range);
                }
                case SHUNT -> {
                    Range reactive = new Range(range.min() / grid.baseMva(), range.max() / grid.baseMva());
                    units.set(
                            at,
                            units.get(at)
                                    .withCapability(new GridUnit.Capability(Range.only(0), reactive))
                                    .withPower(new Complex(0, reactive.clamp(0))));
                }
            }
        }
        return new GridProblem(new Grid(grid.baseMva(), buses, branches, units), taps, RatedQuantity.POWER);
    }

    /** The controls' settings in a grid that came from this one. */
    double[] settings(Grid set) {
        double[] values = new double[places.length];
        Arrays.setAll(values, k -> switch (controls.get(k).type()) {
            case VOLTAGE -> set.buses().get(places[k]).voltagePu();
            case TAP -> set.branches().get(places[k]).tap();
            case SHUNT -> set.units().get(places[k]).power().im() * grid.baseMva();
        });
        return values;
    }

    /**
     * Runs the AC power flow at some settings; nothing if it diverges.
     *
     * @param guess the voltage of each bus, to start from
     */
    Optional<ReactivePoint> confirm(double[] values, IntFunction<Complex> guess) {
        Grid set = within(k -> Range.only(values[k])).grid();
        List<GridBus> buses = new ArrayList<>();
        for (GridBus bus : set.buses()) {
            Complex start = guess.apply(buses.size());
            buses.add(bus.withVoltage(
                    bus.holdsVoltage() ? bus.voltagePu() : start.abs(),
                    bus.role() == GridBus.Role.SLACK ? bus.angleRad() : start.radians()));
        }
        return SolvedGrid.confirm(set.withBuses(buses)).map(solved -> measured(values, solved));
    }

    /** The case's own guess. */
    Complex statedVoltage(int bus) {
        return Complex.polar(
                grid.buses().get(bus).voltagePu(), grid.buses().get(bus).angleRad());
    }

    private ReactivePoint measured(double[] values, SolvedGrid solved) {
        double lossMw = solved.lossMw();
        double deviation = DeviationGoal.of(grid, bus -> solved.voltagePu(bus).absSquared());
        double lIndex = admittances.largestLIndex(
                branch -> solved.grid().branches().get(branch).tap(), solved::voltagePu);
        double minimised =
                switch (objective) {
                    case LOSS -> lossMw;
                    case DEVIATION -> deviation;
                    case L_INDEX -> lIndex;
                };
        return new ReactivePoint(
                DoubleStream.of(values).boxed().toList(),
                minimised,
                lossMw,
                deviation,
                lIndex,
                solved.brokenLimits(RatedQuantity.POWER),
                solved);
    }
}
