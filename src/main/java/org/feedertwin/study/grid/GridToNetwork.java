package org.feedertwin.study.grid;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.feedertwin.network.Bus;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Element;
import org.feedertwin.network.FixedAdmittance;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Line;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.network.Source;
import org.feedertwin.network.Terminal;
import org.feedertwin.network.VoltageResponse;

/** Turns per unit into volts, ohms and kilowatts. */
final class GridToNetwork {
    private final Grid grid;
    private final double baseKva;

    GridToNetwork(Grid grid) {
        this.grid = grid;
        this.baseKva = 1000 * grid.baseMva();
    }

    Network network() {
        List<Bus> buses = new ArrayList<>();
        List<Source> sources = new ArrayList<>();
        List<Load> loads = new ArrayList<>();
        List<Element> elements = new ArrayList<>();
        grid.branches().forEach(branch -> elements.add(element(branch)));
        for (GridBus bus : grid.buses()) {
            Complex volts = Complex.polar(bus.voltagePu() * baseVolts(bus), bus.angleRad());
            buses.add(new Bus(bus.name(), baseVolts(bus), null, volts));
            if (bus.role() == GridBus.Role.SLACK) {
                sources.add(Source.ideal("source" + bus.name(), bus.name(), volts));
            }
            if (bus.load().absSquared() > 0) {
                Complex kva = bus.load().times(baseKva);
                loads.add(Load.constantPower(
                        bus.name(), Connection.grounded(bus.name(), 1), baseVolts(bus), kva.re(), kva.im()));
            }
            if (bus.shunt().absSquared() > 0) {
                elements.add(shunt(bus));
            }
        }
        return new Network(buses, sources, elements, loads, generators(), List.of(), true);
    }

    /** The source stands for the regulating units of a slack bus; at any other bus the first holds for them all. */
    private List<Generator> generators() {
        List<Generator> generators = new ArrayList<>();
        Set<Integer> held = new HashSet<>();
        for (GridUnit unit : grid.units()) {
            GridBus bus = grid.buses().get(unit.bus());
            if (unit.regulating() && bus.role() == GridBus.Role.SLACK) {
                continue;
            }
            Generator.Hold hold = unit.regulating() && held.add(unit.bus())
                    ? new Generator.Hold(bus.voltagePu() * baseVolts(bus), Range.ANY.min(), Range.ANY.max())
                    : null;
            generators.add(new Generator(
                    unit.name(),
                    Connection.grounded(bus.name(), 1),
                    baseVolts(bus),
                    unit.power().re() * baseKva,
                    unit.regulating() ? 0 : unit.power().im() * baseKva,
                    VoltageResponse.CONSTANT_POWER,
                    hold));
        }
        return generators;
    }

    private Element element(GridBranch branch) {
        List<GridBus> ends =
                List.of(grid.buses().get(branch.from()), grid.buses().get(branch.to()));
        List<Terminal> terminals = ends.stream()
                .map(bus -> Terminal.of(bus.name(), 1).switched(branch.closed()))
                .toList();
        GridBus from = ends.get(0);
        if (branch.tap() == 1
                && branch.shiftRad() == 0
                && from.baseKv() == ends.get(1).baseKv()) {
            double baseOhms = baseVolts(from) / baseAmps(from);
            return new Line(
                    branch.name(),
                    terminals.get(0),
                    terminals.get(1),
                    ComplexMatrix.diagonal(1, branch.impedance().times(baseOhms)),
                    ComplexMatrix.diagonal(1, new Complex(0, branch.charging() / baseOhms)),
                    branch.ratingPu() * baseAmps(from),
                    0);
        }
        ComplexMatrix perUnit = branch.admittance(branch.tap());
        return new FixedAdmittance(
                branch.name(),
                FixedAdmittance.Kind.BRANCH,
                terminals,
                ComplexMatrix.of(
                        2,
                        (row, column) ->
                                perUnit.get(row, column).times(baseAmps(ends.get(row)) / baseVolts(ends.get(column)))),
                Element.Link.straight(1),
                ends.stream().map(bus -> branch.ratingPu() * baseAmps(bus)).toList());
    }

    private Element shunt(GridBus bus) {
        return new FixedAdmittance(
                "shunt" + bus.name(),
                FixedAdmittance.Kind.SHUNT,
                List.of(Terminal.of(bus.name(), 1)),
                ComplexMatrix.diagonal(1, bus.shunt().times(baseAmps(bus) / baseVolts(bus))),
                List.of(new Element.Link(0, Element.Link.TO_GROUND, Element.Link.NO_CORE)),
                List.of());
    }

    private static double baseVolts(GridBus bus) {
        return bus.baseKv() * 1000 / Math.sqrt(3);
    }

    private double baseAmps(GridBus bus) {
        return baseKva / (Math.sqrt(3) * bus.baseKv());
    }
}
