package org.feedertwin.format.opendss.circuit;

import java.nio.file.Path;
import org.feedertwin.format.opendss.syntax.Location;
import org.feedertwin.format.opendss.syntax.Value;

/** One object of a script, as its properties stand so far. */
abstract class Definition implements Cloneable {
    static final int MAX_CONDUCTORS = 64;
    private static final Location NOWHERE = new Location(Path.of(""), 0);

    Kind kind = Kind.MONITOR;
    String name = "";
    Location where = NOWHERE;
    boolean enabled = true;

    /** The frequency at which its reactances are stated; NaN for the circuit's own. */
    double baseHertz = Double.NaN;

    /** Takes one property, by its full name. Those that cannot change a power flow are passed over. */
    abstract void set(String property, Value value, DssCircuit circuit);

    /** Runs at the end of each command that edits it. */
    void finishEdit(DssCircuit circuit) {}

    /** Gives a fresh copy its own mutable parts, and takes from the object that it replaces what is not copied. */
    void detach(Definition replaced, DssCircuit circuit) {}

    /** What {@code like=} makes of {@code replaced}. */
    final Definition copyAs(Definition replaced, DssCircuit circuit) {
        try {
            Definition copy = (Definition) clone();
            copy.name = replaced.name;
            copy.where = replaced.where;
            copy.enabled = true;
            copy.detach(replaced, circuit);
            return copy;
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }

    /** The factor on its stated reactances. */
    final double frequencyRatio(Settings settings) {
        return settings.hertz() / baseHertz(settings);
    }

    final double baseHertz(Settings settings) {
        return Double.isNaN(baseHertz) ? settings.baseHertz : baseHertz;
    }

    final String qualifiedName() {
        return kind.className() + "." + name;
    }
}
