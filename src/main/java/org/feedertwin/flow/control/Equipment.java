package org.feedertwin.flow.control;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.feedertwin.network.Capacitor;
import org.feedertwin.network.CapacitorControl;
import org.feedertwin.network.Control;
import org.feedertwin.network.Element;
import org.feedertwin.network.Network;
import org.feedertwin.network.Transformer;
import org.jspecify.annotations.Nullable;

/** The elements that controls move or measure, in their present positions. */
final class Equipment {
    private final Map<String, Integer> indexes = new LinkedHashMap<>();
    private final Network stated;
    private @Nullable List<Element> moved;

    Equipment(Network network, List<Control> controls) {
        stated = network;
        Set<String> wanted = new HashSet<>();
        for (Control control : controls) {
            wanted.add(control.element());
            if (control instanceof CapacitorControl switcher
                    && switcher.trigger() instanceof CapacitorControl.Metered metered) {
                wanted.add(metered.meter().element());
            }
        }
        Set<String> bareNames = wanted.stream()
                .map(name -> name.substring(name.indexOf('.') + 1))
                .collect(Collectors.toSet());
        for (int i = 0; i < network.elements().size() && !wanted.isEmpty(); i++) {
            Element element = network.elements().get(i);
            if (bareNames.contains(element.name()) && wanted.remove(element.qualifiedName())) {
                indexes.put(element.qualifiedName(), i);
            }
        }
        if (!wanted.isEmpty()) {
            throw new IllegalArgumentException(
                    "controls name elements that the network lacks: " + new TreeSet<>(wanted));
        }
    }

    Element get(String qualifiedName) {
        return (moved == null ? stated.elements() : moved).get(index(qualifiedName));
    }

    void replace(Element element) {
        if (moved == null) {
            moved = new ArrayList<>(stated.elements());
        }
        moved.set(index(element.qualifiedName()), element);
    }

    private int index(String qualifiedName) {
        return Objects.requireNonNull(indexes.get(qualifiedName));
    }

    Network network() {
        return moved == null ? stated : stated.withElements(moved);
    }

    /** Equal whenever every tap and step stands where it stood. */
    List<Object> positions() {
        List<Object> positions = new ArrayList<>();
        for (String name : indexes.keySet()) {
            if (get(name) instanceof Transformer unit) {
                positions.add((float) unit.tapPu());
            } else if (get(name) instanceof Capacitor bank) {
                positions.add(bank.steps());
            }
        }
        return positions;
    }
}
