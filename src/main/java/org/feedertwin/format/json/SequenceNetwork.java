package org.feedertwin.format.json;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.network.Bus;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Element;
import org.feedertwin.network.FixedAdmittance;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Line;
import org.feedertwin.network.Load;
import org.feedertwin.network.LoadResponse;
import org.feedertwin.network.Network;
import org.feedertwin.network.Source;
import org.feedertwin.network.Terminal;
import org.feedertwin.network.VoltageResponse;
import org.jspecify.annotations.Nullable;

/** Gathers a network from components that are given by their sequence values, on one node a bus or on three. */
final class SequenceNetwork {

    /** Stands for the impedance of a connection that has none. */
    static final Complex SWITCH_OHMS = new Complex(1e-6, 0);

    private static final LoadResponse.Band ANY_VOLTAGE = new LoadResponse.Band(0, 0, Double.POSITIVE_INFINITY);

    final boolean balanced;
    final List<Source> sources = new ArrayList<>();
    final List<Element> elements = new ArrayList<>();
    final List<Load> loads = new ArrayList<>();
    final List<Generator> generators = new ArrayList<>();
    final List<String> notes = new ArrayList<>();
    private final Map<String, Bus> buses = new LinkedHashMap<>();

    SequenceNetwork(boolean balanced) {
        this.balanced = balanced;
    }

    void addBus(Component bus, double lineVolts, Bus.@Nullable Position position) {
        if (buses.put(bus.id(), new Bus(bus.id(), lineVolts / Math.sqrt(3), position, null)) != null) {
            throw bus.error("its id is used twice");
        }
    }

    Bus bus(Component component, String attribute) {
        Bus bus = buses.get(component.reference(attribute));
        if (bus == null) {
            throw component.error(
                    attribute + " is " + component.reference(attribute) + ", which the file does not define");
        }
        return bus;
    }

    int[] phases() {
        return IntStream.rangeClosed(1, balanced ? 1 : 3).toArray();
    }

    Terminal terminal(Bus bus, boolean closed) {
        return new Terminal(bus.name(), IntStream.of(phases()).boxed().toList(), Set.of()).switched(closed);
    }

    /** The matrix over the phases that has these positive- and zero-sequence values. */
    ComplexMatrix ofSequences(Complex positive, Complex zero) {
        return balanced
                ? ComplexMatrix.diagonal(1, positive)
                : ComplexMatrix.symmetric(
                        3,
                        zero.plus(positive.times(2)).times(1.0 / 3),
                        zero.minus(positive).times(1.0 / 3));
    }

    void addSource(String name, Bus bus, double pu, double radians, ComplexMatrix ohms) {
        sources.add(new Source(
                name,
                terminal(bus, true),
                null,
                IntStream.of(phases())
                        .mapToObj(phase -> Complex.polar(pu * bus.baseVolts(), radians - (phase - 1) * 2 * Math.PI / 3))
                        .toList(),
                ohms));
    }

    void addSwitch(String name, Terminal from, Terminal to, Complex ohms) {
        elements.add(new Line(
                name,
                from,
                to,
                ofSequences(ohms, ohms),
                ComplexMatrix.zero(phases().length),
                Double.POSITIVE_INFINITY,
                0));
    }

    void addShunt(String name, Bus bus, ComplexMatrix siemens) {
        elements.add(new FixedAdmittance(
                name,
                FixedAdmittance.Kind.SHUNT,
                List.of(terminal(bus, true)),
                siemens,
                IntStream.range(0, siemens.size())
                        .mapToObj(k -> new Element.Link(k, Element.Link.TO_GROUND, Element.Link.NO_CORE))
                        .toList(),
                List.of()));
    }

    void addLoad(String name, Bus bus, int[] phases, Complex kva, VoltageResponse response) {
        loads.add(new Load(
                name,
                Connection.grounded(bus.name(), phases),
                bus.baseVolts(),
                kva.re(),
                kva.im(),
                kva.re() == 0 ? 0 : kva.im() / kva.re(),
                response));
    }

    void addGenerator(
            String name, Bus bus, int[] phases, Complex kva, VoltageResponse response, Generator.@Nullable Hold hold) {
        generators.add(new Generator(
                name, Connection.grounded(bus.name(), phases), bus.baseVolts(), kva.re(), kva.im(), response, hold));
    }

    /** At every voltage, unlike OpenDSS's models. */
    static VoltageResponse response(LoadResponse.Shares active, LoadResponse.Shares reactive) {
        return active.power() == 1 && reactive.power() == 1
                ? VoltageResponse.CONSTANT_POWER
                : new LoadResponse.Zip(ANY_VOLTAGE, active, reactive, 0);
    }

    NetworkFile finish(Path file) {
        if (sources.isEmpty()) {
            throw new InputException(file, "the network has no source that is switched on");
        }
        var network =
                new Network(List.copyOf(buses.values()), sources, elements, loads, generators, List.of(), balanced);
        Set<String> wired = network.nodesByBus().keySet();
        List<String> loose =
                buses.keySet().stream().filter(bus -> !wired.contains(bus)).toList();
        if (!loose.isEmpty()) {
            notes.add(file + ": no branch reaches these buses, which are left out with all that is at them: "
                    + Names.list(loose) + ".");
        }
        return new NetworkFile(
                new Network(
                        buses.values().stream()
                                .filter(bus -> wired.contains(bus.name()))
                                .toList(),
                        sources,
                        elements,
                        loads.stream()
                                .filter(load -> wired.contains(load.connection().bus()))
                                .toList(),
                        generators.stream()
                                .filter(unit -> wired.contains(unit.connection().bus()))
                                .toList(),
                        List.of(),
                        balanced),
                List.of(),
                null,
                List.of(),
                notes,
                List.of(file));
    }
}
