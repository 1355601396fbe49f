package org.feedertwin.format.opendss.circuit;

import java.util.ArrayList;
import java.util.List;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.Node;

/** A bus, and the nodes written after it, as in {@code 632.3.2}. */
record BusName(String name, List<Integer> written) {
    private static final int MAX_NODE = 99_999;

    static BusName parse(Value value) {
        String[] parts = value.word().split("\\.", -1);
        if (parts[0].isBlank()) {
            throw new ScriptFault(value + " names no bus");
        }
        List<Integer> nodes = new ArrayList<>(parts.length);
        for (int i = 1; i < parts.length; i++) {
            if (!parts[i].isEmpty() || i < parts.length - 1) {
                nodes.add(node(parts[i].strip(), value));
            }
        }
        return new BusName(parts[0].strip(), nodes);
    }

    private static int node(String text, Value whole) {
        int node = text.isEmpty() ? -1 : 0;
        for (int i = 0; i < text.length() && node >= 0; i++) {
            char digit = text.charAt(i);
            node = digit < '0' || digit > '9' || node > MAX_NODE ? -1 : 10 * node + digit - '0';
        }
        if (node < 0) {
            throw new ScriptFault("in " + whole + ", only node numbers may follow the bus's name after a dot");
        }
        return node;
    }

    /** A node for each conductor. Where none is written, phases take their own number and the rest take ground. */
    List<Integer> nodes(int phases, int conductors) {
        Integer[] nodes = new Integer[conductors];
        for (int k = 0; k < conductors; k++) {
            nodes[k] = k < written.size() ? written.get(k) : k < phases ? k + 1 : Node.GROUND;
        }
        return List.of(nodes);
    }
}
