package org.feedertwin.network;

import java.util.List;
import java.util.stream.IntStream;

/** A passive, linear part of the network. Its conductors are numbered from 0, terminal after terminal. */
public sealed interface Element permits Line, Transformer, Capacitor, FixedAdmittance {
    /**
     * A way for current between two conductors.
     *
     * @param to a conductor, or {@link #TO_GROUND}
     * @param core coils with the same number are coupled magnetically; a wire has {@link #NO_CORE}
     */
    record Link(int from, int to, int core) {
        public static final int TO_GROUND = -1;
        public static final int NO_CORE = -1;

        /** The wires of an element whose two terminals have {@code conductors} each. */
        public static List<Link> straight(int conductors) {
            return IntStream.range(0, conductors)
                    .mapToObj(k -> new Link(k, conductors + k, NO_CORE))
                    .toList();
        }
    }

    String name();

    /** The class, as in {@code class.name}: "line", "transformer" and so on. */
    String className();

    List<Terminal> terminals();

    /** Currents into all conductors from their voltages to ground, in siemens, with every conductor closed. */
    ComplexMatrix admittance();

    /** The paths that decide which nodes are energised and which are grounded. */
    List<Link> links();

    /** The most current that one phase conductor of a terminal may carry; infinite where none is stated. */
    double ratingAmps(int terminal);

    /** Whether the power that it absorbs is part of the network's losses. */
    boolean countsAsLoss();

    default String qualifiedName() {
        return className() + "." + name();
    }
}
