package org.feedertwin.format.opendss.circuit;

import java.util.List;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;

/** A SwtControl, Fuse, Recloser or Relay. It opens or closes its element as the file says, and never trips. */
final class SwitchgearDefinition extends Definition {
    private String monitored = "";
    private int monitoredTerminal;
    private String switched = "";
    private int switchedTerminal = -1;

    /** What the present edit asks for: one position for all phases, or one for each. */
    private List<Value> positions = List.of();

    private boolean stateWritten;

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "monitoredobj" -> monitored = value.word();
            case "monitoredterm" -> monitoredTerminal = value.integer(1, MAX_CONDUCTORS) - 1;
            case "switchedobj" -> switched = value.word();
            case "switchedterm" -> switchedTerminal = value.integer(1, MAX_CONDUCTORS) - 1;
            case "action", "state" -> {
                positions = value.items();
                stateWritten = true;
            }
            case "normal" -> positions = kind == Kind.SWTCONTROL && !stateWritten ? value.items() : positions;
            default -> {}
        }
    }

    @Override
    void finishEdit(DssCircuit circuit) {
        if (positions.isEmpty() || !enabled || (switched.isEmpty() && monitored.isEmpty())) {
            return;
        }
        if (!(circuit.find(switched.isEmpty() ? monitored : switched) instanceof Wired wired)) {
            throw new ScriptFault("it switches something that has no terminals");
        }
        int terminal = switchedTerminal >= 0 ? switchedTerminal : monitoredTerminal;
        for (int k = 0; k < Math.min(positions.size(), wired.phases); k++) {
            boolean open = positions.get(k).choice("closed", "open", "trip") > 0;
            wired.setOpen(terminal, positions.size() == 1 ? -1 : k, open);
        }
        positions = List.of();
    }
}
