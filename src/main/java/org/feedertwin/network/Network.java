package org.feedertwin.network;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * The electrical model of a feeder.
 *
 * @param balanced whether each bus has the one node 1, standing for three equal phases. Impedances, voltages and
 *     currents are then those of one phase, and powers are the total of the three.
 */
public record Network(
        List<Bus> buses,
        List<Source> sources,
        List<Element> elements,
        List<Load> loads,
        List<Generator> generators,
        List<Control> controls,
        boolean balanced) {

    public Network {
        buses = List.copyOf(buses);
        sources = List.copyOf(sources);
        elements = List.copyOf(elements);
        loads = List.copyOf(loads);
        generators = List.copyOf(generators);
        controls = List.copyOf(controls);
    }

    /** How many phases one node stands for. */
    public int phasesPerNode() {
        return balanced ? 3 : 1;
    }

    /** This network with other elements, such as the same ones at other taps. */
    public Network withElements(List<Element> changed) {
        return new Network(buses, sources, changed, loads, generators, controls, balanced);
    }

    /** This network with the element of the same class and name replaced. */
    public Network with(Element changed) {
        return withElements(elements.stream()
                .map(old -> old.name().equals(changed.name()) && old.className().equals(changed.className())
                        ? changed
                        : old)
                .toList());
    }

    /** The numbers of the nodes that sources and elements give each bus, ground aside. */
    public Map<String, SortedSet<Integer>> nodesByBus() {
        Map<String, SortedSet<Integer>> nodes = new LinkedHashMap<>();
        Stream.concat(
                        sources.stream().map(Source::terminal),
                        elements.stream().flatMap(element -> element.terminals().stream()))
                .forEach(terminal -> nodes.computeIfAbsent(terminal.bus(), bus -> new TreeSet<>())
                        .addAll(terminal.nodes()));
        nodes.values().forEach(numbers -> numbers.remove(Node.GROUND));
        return nodes;
    }

    /** The first source's voltage, as the network file states it. */
    public double statedSourcePu() {
        Source source = sources.get(0);
        return source.emfVolts().get(0).abs()
                / buses.stream()
                        .filter(bus -> bus.name().equals(source.terminal().bus()))
                        .findFirst()
                        .orElseThrow()
                        .baseVolts();
    }

    /** With these transformers' taps higher by so many per unit, whether or not that is a whole step or within their range. */
    public Network withTapsMoved(Map<String, Double> morePu) {
        return withElements(elements.stream()
                .map(element -> element instanceof Transformer unit && morePu.containsKey(unit.name())
                        ? unit.withTapPu(unit.tapPu() + morePu.getOrDefault(unit.name(), 0.0))
                        : element)
                .toList());
    }
}
