package org.feedertwin.format.opendss.circuit;

import org.feedertwin.format.opendss.syntax.Value;

/** A LineSpacing: the places of conductors, without the conductors. */
final class SpacingDefinition extends Definition {
    int conductors = 3;
    int phases = 3;
    double[] across = {};
    double[] heights = {};
    LengthUnit unit = LengthUnit.FOOT;

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "nconds" -> conductors = value.integer(1, MAX_CONDUCTORS);
            case "nphases" -> phases = value.integer(1, MAX_CONDUCTORS);
            case "x" -> across = circuit.files.numbers(value, MAX_CONDUCTORS);
            case "h" -> heights = circuit.files.numbers(value, MAX_CONDUCTORS);
            case "units" -> unit = LengthUnit.parse(value);
            default -> {}
        }
    }
}
