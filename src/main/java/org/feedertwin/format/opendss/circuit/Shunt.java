package org.feedertwin.format.opendss.circuit;

import java.util.List;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Element.Link;
import org.feedertwin.network.Terminal;

/** A capacitor or a reactor: a grounded wye, a delta, or with a second bus a series element or a floating wye. */
abstract class Shunt extends Passive {
    boolean delta;
    double kv = 12.47;

    @Override
    final int terminalCount() {
        return delta ? 1 : 2;
    }

    @Override
    final int conductors() {
        return delta && phases < 3 ? phases + 1 : phases;
    }

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "bus1" -> setBus(0, value);
            case "bus2" -> setBus(1, value);
            case "phases" -> phases = value.integer(1, MAX_CONDUCTORS);
            case "kv" -> kv = value.positive();
            case "conn" -> delta = value.isDelta();
            default -> {}
        }
    }

    final List<Terminal> terminals() {
        return delta ? List.of(terminal(0)) : List.of(terminal(0), secondTerminalOrGround());
    }

    final List<Link> links() {
        return delta ? List.of() : Link.straight(phases);
    }

    /** The admittance over all conductors, where each phase has this one. */
    final ComplexMatrix connected(Complex siemens) {
        return delta
                ? Matrices.delta(phases, conductors(), siemens)
                : ComplexMatrix.diagonal(phases, siemens).inSeries();
    }

    /** The admittance over all conductors, where the phases have this matrix between their two ends. */
    final ComplexMatrix connected(ComplexMatrix siemens) {
        if (delta) {
            throw new ScriptFault("matrices and sequence impedances need conn=wye");
        }
        return siemens.inSeries();
    }

    /** One phase's susceptance, for a rating of all phases together. */
    final double siemensOf(double kvar) {
        return 1000 * kvar / phases / Math.pow(phaseVolts(kv, delta), 2);
    }
}
