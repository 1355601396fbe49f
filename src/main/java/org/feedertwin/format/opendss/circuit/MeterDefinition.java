package org.feedertwin.format.opendss.circuit;

import org.feedertwin.format.opendss.syntax.Value;

/** An EnergyMeter, as far as {@code AllocateLoads} needs it. */
final class MeterDefinition extends Definition {
    String element = "";
    int terminal;
    double[] peakAmps = {400, 400, 400};
    boolean hasZoneList;

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "element" -> element = value.word();
            case "terminal" -> terminal = value.integer(1, MAX_CONDUCTORS) - 1;
            case "peakcurrent" -> peakAmps = value.numbersOrExpression();
            case "zonelist" -> hasZoneList = true;
            default -> {}
        }
    }
}
