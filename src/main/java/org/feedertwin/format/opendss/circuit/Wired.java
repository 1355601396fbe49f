package org.feedertwin.format.opendss.circuit;

import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Node;
import org.feedertwin.network.Terminal;

/** An object with terminals on buses. */
abstract class Wired extends Definition {
    int phases = 3;
    private Map<Integer, BusName> buses = new HashMap<>(4);

    /** By terminal, the conductors that are open. */
    private Map<Integer, Set<Integer>> open = Map.of();

    abstract int terminalCount();

    int conductors() {
        return phases;
    }

    final void setBus(int terminal, Value value) {
        buses.put(terminal, BusName.parse(value));
    }

    final boolean hasBus(int terminal) {
        return buses.containsKey(terminal);
    }

    final BusName bus(int terminal) {
        BusName bus = buses.get(terminal);
        return bus != null ? bus : new BusName(name + "_" + (terminal + 1), List.of());
    }

    final Terminal terminal(int terminal) {
        BusName bus = bus(terminal);
        return new Terminal(bus.name(), bus.nodes(phases, conductors()), openConductors(terminal));
    }

    /** The second terminal of what is a grounded shunt unless it is given one. */
    final Terminal secondTerminalOrGround() {
        return hasBus(1)
                ? terminal(1)
                : new Terminal(bus(0).name(), Collections.nCopies(phases, Node.GROUND), openConductors(1));
    }

    final Set<Integer> openConductors(int terminal) {
        Set<Integer> conductors = open.get(terminal);
        return conductors == null
                ? Set.of()
                : conductors.stream().filter(k -> k < conductors()).collect(Collectors.toSet());
    }

    /** @param conductor counted from 0, or -1 for every phase */
    void setOpen(int terminal, int conductor, boolean opened) {
        if (terminal >= terminalCount() || conductor >= conductors()) {
            throw new ScriptFault(
                    qualifiedName() + " has only " + terminalCount() + " terminals of " + conductors() + " conductors");
        }
        Set<Integer> changed = new HashSet<>(openConductors(terminal));
        for (int k = Math.max(0, conductor); k < (conductor < 0 ? phases : conductor + 1); k++) {
            if (opened) {
                changed.add(k);
            } else {
                changed.remove(k);
            }
        }
        open = new HashMap<>(open);
        open.put(terminal, changed);
    }

    @Override
    void detach(Definition replaced, DssCircuit circuit) {
        buses = new HashMap<>(((Wired) replaced).buses);
        open = ((Wired) replaced).open;
    }

    /** Across one phase's element, for a rating that is line to line wherever there are two or three phases. */
    final double phaseVolts(double kv, boolean delta) {
        return 1000 * kv / (!delta && (phases == 2 || phases == 3) ? Math.sqrt(3) : 1);
    }

    /** A rating that is zero or less is none. */
    static double ratingAmps(Value value) {
        double amps = value.number();
        return amps > 0 ? amps : Double.POSITIVE_INFINITY;
    }

    /** What ties a neutral to ground through an impedance; none at all is one microohm. */
    static Complex groundingSiemens(double ohms, double reactanceOhms) {
        return ohms == 0 && reactanceOhms == 0 ? new Complex(1e6, 0) : new Complex(ohms, reactanceOhms).inverse();
    }
}
