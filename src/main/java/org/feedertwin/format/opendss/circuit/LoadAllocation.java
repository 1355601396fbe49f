package org.feedertwin.format.opendss.circuit;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Element;
import org.feedertwin.network.Line;
import org.feedertwin.network.Network;
import org.feedertwin.network.Terminal;

/**
 * One round of {@code AllocateLoads}. Each meter compares its stated peak currents with those of a power flow, and
 * scales the loads of its zone: a single-phase load by its own phase's ratio, any other by the mean.
 */
public final class LoadAllocation {
    private final DssCircuit circuit;
    private final Map<String, List<Element>> elementsByBus = new HashMap<>();
    private final Map<String, Element> elements = new HashMap<>();
    private final Map<MeterDefinition, Element> meters = new LinkedHashMap<>();

    private LoadAllocation(DssCircuit circuit, Network network) {
        this.circuit = circuit;
        for (Element element : network.elements()) {
            elements.put(element.qualifiedName(), element);
            if (!(element instanceof Line line) || line.isClosed()) {
                element.terminals()
                        .forEach(end -> elementsByBus
                                .computeIfAbsent(end.bus(), bus -> new ArrayList<>())
                                .add(element));
            }
        }
        if (circuit.all(Kind.SENSOR).stream().anyMatch(sensor -> sensor.enabled)) {
            throw ScriptFault.unsupported("allocating loads by sensors");
        }
        circuit.all(Kind.ENERGYMETER).stream()
                .filter(meter -> meter.enabled)
                .map(MeterDefinition.class::cast)
                .forEach(meter -> meters.put(meter, metered(meter)));
    }

    public static void run(DssCircuit circuit, FlowResult flow) {
        var allocation = new LoadAllocation(circuit, flow.powerFlow().feeder().network());
        allocation.meters.forEach((meter, element) -> allocation.scale(meter, element, flow.currents(element)));
    }

    private Element metered(MeterDefinition meter) {
        Element element = elements.get(meter.element);
        if (element == null || meter.terminal >= element.terminals().size()) {
            throw new ScriptFault(
                    meter.qualifiedName() + " (" + meter.where + ") is on no terminal of a line or transformer");
        }
        if (meter.hasZoneList) {
            throw ScriptFault.unsupported("the zonelist of " + meter.qualifiedName());
        }
        return element;
    }

    private void scale(MeterDefinition meter, Element element, List<Complex> amps) {
        int first = meter.terminal * element.terminals().get(0).nodes().size();
        double[] ratios = new double[Math.min(meter.peakAmps.length, ((Wired) circuit.find(meter.element)).phases)];
        Arrays.setAll(
                ratios,
                k -> amps.get(first + k).abs() > 0
                        ? meter.peakAmps[k] / amps.get(first + k).abs()
                        : 1);
        double mean = Arrays.stream(ratios).average().orElse(1);
        Set<String> zone = zone(meter, element);
        for (Definition definition : circuit.all(Kind.LOAD)) {
            var load = (LoadDefinition) definition;
            if (load.enabled && zone.contains(load.bus(0).name())) {
                int phase = load.terminal(0).nodes().get(0) - 1;
                if (load.phases > 1) {
                    load.scaleAllocation(mean);
                } else if (phase >= 0 && phase < 3) {
                    load.scaleAllocation(ratios.length == 1 ? ratios[0] : phase < ratios.length ? ratios[phase] : 1);
                }
            }
        }
    }

    /** The buses beyond a meter, up to the next meters. */
    private Set<String> zone(MeterDefinition meter, Element element) {
        Set<String> metered =
                meters.values().stream().map(Element::qualifiedName).collect(Collectors.toSet());
        String behind = element.terminals().get(meter.terminal).bus();
        Set<String> zone = new HashSet<>(Set.of(behind));
        Deque<Element> waiting = new ArrayDeque<>(List.of(element));
        while (!waiting.isEmpty()) {
            for (Terminal end : waiting.pop().terminals()) {
                if (zone.add(end.bus())) {
                    elementsByBus.getOrDefault(end.bus(), List.of()).stream()
                            .filter(next -> !metered.contains(next.qualifiedName()))
                            .forEach(waiting::add);
                }
            }
        }
        zone.remove(behind);
        return zone;
    }
}
