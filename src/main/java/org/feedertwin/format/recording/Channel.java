package org.feedertwin.format.recording;

import java.util.EnumSet;
import java.util.Set;
import org.feedertwin.format.Names;
import org.feedertwin.format.NetworkFile;

/**
 * One series of values in a file.
 *
 * @param meter empty in a table that names each series by one word
 */
record Channel(String meter, String name, Kind kind, Unit unit) {
    /** In per unit, which is read as it stands. */
    static final Channel SOURCE_VOLTAGE = new Channel("", "source.v_pu", Kind.OTHER, Unit.KW);

    /** The letters of NEM12's suffixes: four for a master meter, four for an average, and four for a check meter. */
    private static final String SUFFIXES = "ebqkdapjfcrl";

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

        /** By the words of a heading, or Ausgrid's codes. One that names no way, or both, is plain power. */
        static Kind named(String name) {
            Set<Kind> ways = EnumSet.noneOf(Kind.class);
            for (String word : name.split("[^a-z]+", -1)) {
                switch (word) {
                    case "import", "imports", "imported" -> ways.add(IMPORT);
                    case "export", "exports", "exported" -> ways.add(EXPORT);
                    case "consumption", "usage", "gc", "cl" -> ways.add(CONSUMPTION);
                    case "generation", "gg" -> ways.add(GENERATION);
                    default -> {}
                }
            }
            return ways.size() == 1 ? ways.iterator().next() : POWER;
        }

        /** By the letters of NEM12's suffixes, for master, check and average meters. */
        static Kind ofSuffix(char letter) {
            return switch (letter) {
                case 'e', 'f', 'd' -> IMPORT;
                case 'b', 'c', 'a' -> EXPORT;
                case 'q', 'r', 'p' -> REACTIVE_IMPORT;
                case 'k', 'l', 'j' -> REACTIVE_EXPORT;
                default -> OTHER;
            };
        }

        /** By a table's cell, which may hold one of NEM12's suffixes too. */
        static Kind ofChannel(String name) {
            return name.matches("[" + SUFFIXES + "]\\d") ? ofSuffix(name.charAt(0)) : named(name);
        }

        /** The kind that flows the same way, for values in this unit. */
        Kind in(String symbol) {
            if (!Unit.isReactive(symbol)) {
                return this;
            }
            return this == POWER ? REACTIVE_POWER : loadSign < 0 ? REACTIVE_EXPORT : REACTIVE_IMPORT;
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

    /** By NEM12's suffixes: 0 for a master meter, 1 for an average, 2 for a check meter, and -1 for any other channel. */
    int nem12Rank() {
        int place = meter.isEmpty() || name.length() != 2 ? -1 : SUFFIXES.indexOf(name.charAt(0));
        return place < 0 ? -1 : place / 4;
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
