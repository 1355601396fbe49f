package org.feedertwin.format.opendss;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.feedertwin.format.opendss.circuit.Assembly;
import org.feedertwin.network.Element;
import org.feedertwin.network.Node;
import org.feedertwin.network.Terminal;
import org.feedertwin.network.Transformer;
import org.feedertwin.network.Transformer.Coil;
import org.feedertwin.network.Transformer.Winding;

/**
 * Bases from nameplates. A base spreads along lines, open or not, and through regulators; beyond any other transformer
 * it is the rating of the winding that feeds the bus.
 */
final class RatedVoltages {
    /** Windings whose ratings differ by less than this share make a regulator. */
    private static final double SAME_RATING = 1e-3;

    private final Map<String, Double> volts;
    private final DoubleUnaryOperator rounding;
    private final Map<String, List<Element>> elementsByBus = new HashMap<>();

    /** Buses across a line go first, so that a transformer never sets the base of a zone that has one. */
    private final Deque<String> alongLines = new ArrayDeque<>();

    private final Deque<String> acrossTransformers = new ArrayDeque<>();

    private RatedVoltages(Map<String, Double> known, DoubleUnaryOperator rounding) {
        volts = new HashMap<>(known);
        this.rounding = rounding;
    }

    /** @param rounding takes a rating to the base that stands for it */
    static Map<String, Double> complete(Assembly whole, Map<String, Double> known, DoubleUnaryOperator rounding) {
        var bases = new RatedVoltages(known, rounding);
        for (Element element : whole.elements()) {
            for (Terminal end : element.terminals()) {
                bases.elementsByBus
                        .computeIfAbsent(end.bus(), bus -> new ArrayList<>())
                        .add(element);
            }
        }
        Set<String> buses = whole.nodesByBus().keySet();
        buses.stream().filter(known::containsKey).forEach(bases.alongLines::add);
        bases.spreadAlongLines();
        whole.sourceVolts().forEach((bus, rated) -> bases.offer(bus, rounding.applyAsDouble(rated)));
        bases.spread();
        for (Element element : whole.elements()) {
            if (element instanceof Transformer unit) {
                Winding first = unit.windings().get(0);
                bases.offer(first.terminal().bus(), rounding.applyAsDouble(phaseVolts(first)));
                bases.spread();
            }
        }
        double fallback = whole.sourceVolts().values().stream().findFirst().orElse(1.0);
        buses.forEach(bus -> bases.volts.putIfAbsent(bus, fallback));
        return bases.volts;
    }

    private void offer(String bus, double base) {
        if (volts.putIfAbsent(bus, base) == null) {
            alongLines.add(bus);
        }
    }

    private void spread() {
        spreadAlongLines();
        while (!acrossTransformers.isEmpty()) {
            String bus = acrossTransformers.pop();
            for (Element element : elementsByBus.getOrDefault(bus, List.of())) {
                if (element instanceof Transformer unit) {
                    cross(unit, bus);
                    spreadAlongLines();
                }
            }
        }
    }

    private void spreadAlongLines() {
        while (!alongLines.isEmpty()) {
            String bus = alongLines.pop();
            acrossTransformers.add(bus);
            for (Element element : elementsByBus.getOrDefault(bus, List.of())) {
                if (!(element instanceof Transformer)) {
                    element.terminals().forEach(end -> offer(end.bus(), baseOf(bus)));
                }
            }
        }
    }

    private void cross(Transformer unit, String from) {
        Winding near = unit.windings().stream()
                .filter(winding -> winding.terminal().bus().equals(from))
                .findFirst()
                .orElseThrow();
        for (Winding far : unit.windings()) {
            boolean regulator = Math.abs(phaseVolts(far) / phaseVolts(near) - 1) < SAME_RATING;
            offer(far.terminal().bus(), regulator ? baseOf(from) : rounding.applyAsDouble(phaseVolts(far)));
        }
    }

    private double baseOf(String bus) {
        return Objects.requireNonNull(volts.get(bus));
    }

    private static double phaseVolts(Winding winding) {
        Coil coil = winding.coils().get(0);
        boolean lineToLine = Stream.of(coil.from(), coil.to())
                .map(winding.terminal().nodes()::get)
                .allMatch(node -> node != Node.GROUND && node < Node.NEUTRAL);
        return winding.coilVolts() / (lineToLine ? Math.sqrt(3) : 1);
    }
}
