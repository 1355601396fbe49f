package org.feedertwin.network;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Positions of switches, taps and capacitors, by their elements' names. What it does not name, it leaves alone.
 *
 * @param closed by line
 * @param taps by transformer, in whole steps from the middle of the range
 * @param steps by capacitor: which steps are switched in
 */
public record SwitchingState(Map<String, Boolean> closed, Map<String, Integer> taps, Map<String, List<Boolean>> steps) {
    public static final SwitchingState NONE = new SwitchingState(Map.of(), Map.of(), Map.of());

    public SwitchingState {
        closed = Collections.unmodifiableMap(new TreeMap<>(closed));
        taps = Collections.unmodifiableMap(new TreeMap<>(taps));
        SortedMap<String, List<Boolean>> copied = new TreeMap<>(steps);
        copied.replaceAll((name, switchedIn) -> List.copyOf(switchedIn));
        steps = Collections.unmodifiableMap(copied);
    }

    /** A network's open lines, its regulators' taps and its capacitors' steps. */
    public static SwitchingState of(Network network) {
        Map<String, Boolean> closed = new HashMap<>();
        Map<String, Integer> taps = new HashMap<>();
        Map<String, List<Boolean>> steps = new HashMap<>();
        for (Element element : network.elements()) {
            if (element instanceof Line line && isOpen(line)) {
                closed.put(line.name(), false);
            } else if (element instanceof Transformer unit && unit.tapChanger().regulator() != null) {
                taps.put(unit.name(), unit.tapPosition());
            } else if (element instanceof Capacitor capacitor) {
                steps.put(capacitor.name(), capacitor.steps());
            }
        }
        return new SwitchingState(closed, taps, steps);
    }

    private static boolean isOpen(Line line) {
        return line.terminals().stream()
                .anyMatch(end -> end.open().size() == end.nodes().size());
    }

    /**
     * What a switch's report says.
     *
     * @param name a line's, with or without its class
     * @throws IllegalArgumentException with the reason, if the network has no such line
     */
    public static SwitchingState ofSwitch(Network network, String name, boolean closed) {
        Line line = named(network, Line.class, name)
                .orElseThrow(() -> new IllegalArgumentException("there is no switch or line named " + name));
        return new SwitchingState(Map.of(line.name(), closed), Map.of(), Map.of());
    }

    /**
     * What a regulator's report says.
     *
     * @param name a transformer's or its control's, with or without the class
     * @throws IllegalArgumentException with the reason, if there is no such regulator or no such position
     */
    public static SwitchingState ofTap(Network network, String name, int position) {
        Transformer unit = named(network, Transformer.class, name)
                .or(() -> all(network, Transformer.class)
                        .filter(candidate -> isRegulatedBy(candidate, name))
                        .findFirst())
                .orElseThrow(() -> new IllegalArgumentException("there is no regulator or transformer named " + name));
        int most = unit.tapChanger().maxPosition();
        if (position < -most || position > most) {
            throw new IllegalArgumentException(
                    "the taps of " + name + " run from " + -most + " to " + most + ", not to " + position);
        }
        return new SwitchingState(Map.of(), Map.of(unit.name(), position), Map.of());
    }

    /**
     * What a capacitor's report says.
     *
     * @param name a capacitor's, with or without its class
     * @throws IllegalArgumentException with the reason, if there is no such capacitor or its steps differ in number
     */
    public static SwitchingState ofSteps(Network network, String name, List<Boolean> switchedIn) {
        Capacitor capacitor = named(network, Capacitor.class, name)
                .orElseThrow(() -> new IllegalArgumentException("there is no capacitor named " + name));
        return new SwitchingState(
                Map.of(),
                Map.of(),
                Map.of(capacitor.name(), capacitor.withSteps(switchedIn).steps()));
    }

    static boolean isRegulatedBy(Transformer unit, String name) {
        String regulator = unit.tapChanger().regulator();
        return regulator != null
                && (name.equalsIgnoreCase(regulator) || name.equalsIgnoreCase("regcontrol." + regulator));
    }

    private static <T extends Element> Optional<T> named(Network network, Class<T> type, String name) {
        return all(network, type)
                .filter(element ->
                        name.equalsIgnoreCase(element.name()) || name.equalsIgnoreCase(element.qualifiedName()))
                .findFirst();
    }

    private static <T extends Element> Stream<T> all(Network network, Class<T> type) {
        return network.elements().stream().filter(type::isInstance).map(type::cast);
    }

    /** These positions, and where both name an element, the later ones. */
    public SwitchingState then(SwitchingState later) {
        return new SwitchingState(merged(closed, later.closed), merged(taps, later.taps), merged(steps, later.steps));
    }

    /** The tap steps and capacitor steps between these positions and those, of the elements that both name. */
    public int operationsTo(SwitchingState other) {
        int count = 0;
        for (Map.Entry<String, Integer> tap : taps.entrySet()) {
            count += Math.abs(other.taps.getOrDefault(tap.getKey(), tap.getValue()) - tap.getValue());
        }
        for (Map.Entry<String, List<Boolean>> bank : steps.entrySet()) {
            List<Boolean> later = other.steps.getOrDefault(bank.getKey(), List.of());
            for (int k = 0; k < Math.min(later.size(), bank.getValue().size()); k++) {
                count += later.get(k).equals(bank.getValue().get(k)) ? 0 : 1;
            }
        }
        return count;
    }

    private static <T> Map<String, T> merged(Map<String, T> earlier, Map<String, T> later) {
        Map<String, T> both = new HashMap<>(earlier);
        both.putAll(later);
        return both;
    }

    /**
     * The network in these positions: the very same object if nothing moves. Positions that no longer fit it, as after
     * an edit of its file, are passed over.
     */
    public Network applyTo(Network network) {
        List<Element> elements = new ArrayList<>(network.elements());
        boolean changed = false;
        for (int i = 0; i < elements.size(); i++) {
            Element moved = moved(elements.get(i));
            if (moved != null) {
                elements.set(i, moved);
                changed = true;
            }
        }
        return changed ? network.withElements(elements) : network;
    }

    private @Nullable Element moved(Element element) {
        if (element instanceof Line line) {
            Boolean close = closed.get(line.name());
            return close == null || (close ? line.isClosed() : isOpen(line)) ? null : line.switched(close);
        }
        if (element instanceof Transformer unit) {
            Integer position = taps.get(unit.name());
            return position == null || position == unit.tapPosition()
                    ? null
                    : unit.withTapPu(unit.tapChanger().tapPu(position));
        }
        if (element instanceof Capacitor capacitor) {
            List<Boolean> wanted = steps.getOrDefault(capacitor.name(), capacitor.steps());
            return wanted.size() != capacitor.steps().size() || wanted.equals(capacitor.steps())
                    ? null
                    : capacitor.withSteps(wanted);
        }
        return null;
    }
}
