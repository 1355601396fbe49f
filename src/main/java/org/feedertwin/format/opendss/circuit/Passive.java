package org.feedertwin.format.opendss.circuit;

import org.feedertwin.network.Element;
import org.jspecify.annotations.Nullable;

/** An object that becomes an {@link Element}, which is kept until the object or what it draws on changes. */
abstract class Passive extends Wired {
    private @Nullable Element built;
    private int builtAtRevision;

    abstract Element build(DssCircuit circuit);

    final Element element(DssCircuit circuit) {
        if (built == null || builtAtRevision != circuit.libraryRevision()) {
            built = build(circuit);
            builtAtRevision = circuit.libraryRevision();
        }
        return built;
    }

    final void changed() {
        built = null;
    }

    @Override
    void finishEdit(DssCircuit circuit) {
        changed();
    }

    @Override
    void setOpen(int terminal, int conductor, boolean opened) {
        super.setOpen(terminal, conductor, opened);
        changed();
    }
}
