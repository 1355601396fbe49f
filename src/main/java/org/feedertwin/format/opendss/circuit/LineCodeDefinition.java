package org.feedertwin.format.opendss.circuit;

import org.feedertwin.format.opendss.syntax.Value;

/** A LineCode. */
final class LineCodeDefinition extends Definition {
    PerLength values = new PerLength();
    LengthUnit unit = LengthUnit.NONE;
    double ratingAmps = Double.POSITIVE_INFINITY;

    /** Counted from 1; 0 once it has been eliminated. */
    private int neutral = 3;

    private boolean reduce;

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "nphases" -> {
                int phases = value.integer(1, MAX_CONDUCTORS);
                if (phases != values.phases()) {
                    if (!values.bySequence) {
                        circuit.note(
                                "nphases",
                                qualifiedName() + ": as in OpenDSS, nphases discards the matrices written before it");
                    }
                    values.deriveMatrices(phases, false);
                    neutral = phases;
                }
            }
            case "r1", "x1", "r0", "x0", "c1", "c0", "b1", "b0" ->
                values.setSequence(property, value, baseHertz(circuit.settings));
            case "rmatrix", "xmatrix", "cmatrix" -> values.setMatrix(property, value, circuit);
            case "rg", "xg", "rho" -> values.setEarth(property, value);
            case "units" -> unit = LengthUnit.parse(value);
            case "normamps" -> ratingAmps = Wired.ratingAmps(value);
            case "neutral" -> neutral = value.integer(0, values.phases());
            case "kron" -> reduce = value.isYes();
            default -> {}
        }
    }

    @Override
    void finishEdit(DssCircuit circuit) {
        if (values.bySequence) {
            values.deriveMatrices(values.phases(), false);
        } else if (reduce && neutral > 0 && values.phases() > 1) {
            values.eliminate(neutral - 1);
            neutral = 0;
        }
        reduce = false;
    }

    @Override
    void detach(Definition replaced, DssCircuit circuit) {
        values = values.copy();
    }
}
