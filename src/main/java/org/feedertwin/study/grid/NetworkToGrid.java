package org.feedertwin.study.grid;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.feedertwin.network.Bus;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Element;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Line;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.network.Source;
import org.feedertwin.network.VoltageLimits;

/** Turns a balanced network into per unit, on a power of ten near its load. */
final class NetworkToGrid {
    private final Network network;
    private final VoltageLimits limits;
    private final double baseKva;
    private final Map<String, Integer> places = new HashMap<>();
    private final Map<Integer, Complex> loads = new HashMap<>();
    private final Map<Integer, Complex> shunts = new HashMap<>();
    private final Map<Integer, Complex> slackVoltages = new HashMap<>();
    private final Map<Integer, Double> heldVoltages = new HashMap<>();

    NetworkToGrid(Network network, VoltageLimits limits) {
        if (!network.balanced()) {
            throw new IllegalArgumentException("the network is not a balanced one");
        }
        this.network = network;
        this.limits = limits;
        double totalKva = network.loads().stream()
                .mapToDouble(load -> Math.hypot(load.kw(), load.kvar()))
                .sum();
        this.baseKva = Math.pow(10, Math.floor(Math.log10(Math.max(totalKva, 1))));
        network.buses().forEach(bus -> places.put(bus.name(), places.size()));
    }

    Grid grid() {
        List<GridUnit> units = new ArrayList<>();
        network.sources().forEach(source -> units.add(unit(source)));
        network.generators().forEach(generator -> units.add(unit(generator)));
        for (Load load : network.loads()) {
            loads.merge(place(load.connection().bus()), perUnit(load.kw(), load.kvar()), Complex::plus);
        }
        List<GridBranch> branches = new ArrayList<>();
        for (Element element : network.elements()) {
            if (element.terminals().size() == 2) {
                branches.add(branch(element));
            } else if (isClosed(element)) {
                shunts.merge(end(element, 0), admittancePu(element, 0, 0), Complex::plus);
            }
        }
        List<GridBus> buses =
                IntStream.range(0, places.size()).mapToObj(this::bus).toList();
        return new Grid(baseKva / 1000, buses, branches, units);
    }

    private GridBus bus(int place) {
        Bus bus = network.buses().get(place);
        Complex guess = bus.startVolts();
        Complex voltage =
                slackVoltages.getOrDefault(place, guess == null ? Complex.ONE : guess.times(1 / bus.baseVolts()));
        GridBus.Role role = slackVoltages.containsKey(place)
                ? GridBus.Role.SLACK
                : heldVoltages.containsKey(place) ? GridBus.Role.HELD : GridBus.Role.LOAD;
        VoltageLimits.Band band = limits.at(bus.name());
        return new GridBus(
                bus.name(),
                role,
                bus.baseVolts() * Math.sqrt(3) / 1000,
                loads.getOrDefault(place, Complex.ZERO),
                shunts.getOrDefault(place, Complex.ZERO),
                role == GridBus.Role.HELD ? heldVoltages.getOrDefault(place, 1.0) : voltage.abs(),
                voltage.radians(),
                role == GridBus.Role.SLACK ? Range.only(voltage.abs()) : new Range(band.minPu(), band.maxPu()));
    }

    private GridUnit unit(Source source) {
        if (!source.impedanceOhms().isZero()) {
            throw new IllegalArgumentException("source " + source.name() + " has an impedance");
        }
        int bus = place(source.terminal().bus());
        slackVoltages.put(bus, source.emfVolts().get(0).times(1 / baseVolts(bus)));
        return new GridUnit(source.name(), bus, Complex.ZERO, true, new GridUnit.Capability(Range.ANY, Range.ANY));
    }

    private GridUnit unit(Generator generator) {
        int bus = place(generator.connection().bus());
        Complex power = perUnit(generator.kw(), generator.kvar());
        Generator.Hold hold = generator.hold();
        Range reactive = Range.only(power.im());
        if (hold != null) {
            heldVoltages.put(bus, hold.volts() / baseVolts(bus));
            reactive = new Range(hold.minKvar() / baseKva, hold.maxKvar() / baseKva);
        }
        return new GridUnit(
                generator.name(), bus, power, hold != null, new GridUnit.Capability(Range.only(power.re()), reactive));
    }

    /** Reads the ratio and the pi section back from the four admittances. */
    private GridBranch branch(Element element) {
        Complex self = admittancePu(element, 1, 1);
        Complex backward = admittancePu(element, 1, 0);
        GridBranch.Ratio ratio = null;
        Complex turns = Complex.ONE;
        if (!(element instanceof Line) || baseVolts(end(element, 0)) != baseVolts(end(element, 1))) {
            double tap = Math.sqrt(self.abs() / admittancePu(element, 0, 0).abs());
            turns = Complex.polar(
                    tap, admittancePu(element, 0, 1).over(backward).radians() / 2);
            // Halving an angle leaves its half turn open. The series admittance points the way of the self-admittance.
            turns = backward.times(turns).over(self).re() > 0 ? turns.times(-1) : turns;
            ratio = new GridBranch.Ratio(tap, turns.radians());
        }
        Complex series = backward.times(turns).times(-1);
        Complex halfShunt = self.minus(series);
        if (Math.abs(halfShunt.re()) > 1e-9 * series.abs()) {
            throw new IllegalArgumentException(element.qualifiedName() + " has a shunt conductance");
        }
        return new GridBranch(
                element.name(),
                end(element, 0),
                end(element, 1),
                series.inverse(),
                2 * halfShunt.im(),
                ratio,
                element.ratingAmps(1) / baseAmps(end(element, 1)),
                Range.ANY,
                isClosed(element));
    }

    private static boolean isClosed(Element element) {
        return element.terminals().stream().allMatch(terminal -> terminal.open().isEmpty());
    }

    private Complex admittancePu(Element element, int row, int column) {
        return element.admittance()
                .get(row, column)
                .times(baseVolts(end(element, column)) / baseAmps(end(element, row)));
    }

    private Complex perUnit(double kw, double kvar) {
        return new Complex(kw / baseKva, kvar / baseKva);
    }

    private int end(Element element, int terminal) {
        return place(element.terminals().get(terminal).bus());
    }

    private int place(String bus) {
        return Objects.requireNonNull(places.get(bus), bus);
    }

    private double baseVolts(int bus) {
        return network.buses().get(bus).baseVolts();
    }

    private double baseAmps(int bus) {
        return 1000 * baseKva / (3 * baseVolts(bus));
    }
}
