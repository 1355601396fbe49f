package org.feedertwin.format.recording;

import org.feedertwin.format.Names;
import org.feedertwin.format.NetworkFile;

/**
 * One series of values in a file.
 *
 * @param meter empty in a table that names each series by one word
 */
record Channel(String meter, String name, Kind kind, Unit unit) {
    /** What is measured, and so which devices it can stand for. */
    enum Kind {
        /** Active power in the sense of whatever device it is tied to. */
        POWER(false, 1),
        REACTIVE_POWER(true, 1),
        CONSUMPTION(false, 1),
        GENERATION(false, -1),
        IMPORT(false, 1),
        EXPORT(false, -1),
        REACTIVE_IMPORT(true, 1),
        REACTIVE_EXPORT(true, -1),
        /** Voltage, current, apparent power and the like. */
        OTHER(false, 0);

        private final boolean reactive;
        private final int loadSign;

        Kind(boolean reactive, int loadSign) {
            this.reactive = reactive;
            this.loadSign = loadSign;
        }

        boolean isReactive() {
            return reactive;
        }

        /** The sign with which it adds to a target's power; 0 if it cannot. */
        int signFor(NetworkFile.Target target) {
            if (target == NetworkFile.Target.LOAD) {
                return loadSign;
            }
            return this == POWER || this == REACTIVE_POWER || loadSign < 0 ? 1 : 0;
        }
    }

    /** As a row of the map names it. */
    String label() {
        return meter.isEmpty() ? name : meter + "," + name;
    }

    String description() {
        boolean plain = kind == Kind.POWER || kind == Kind.REACTIVE_POWER;
        return plain ? label() : label() + " (" + Names.normal(kind.name()).replace('_', ' ') + ")";
    }
}
