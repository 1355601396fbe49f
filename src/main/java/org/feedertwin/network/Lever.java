package org.feedertwin.network;

import java.util.Locale;

/** Something that a device can be told. */
public enum Lever {
    /** The most that it may produce. */
    LIMIT,
    /** The most that its site may export. */
    EXPORT_LIMIT,
    /** A fixed reactive power. */
    REACTIVE,
    /** Volt-var and, with panels, volt-watt. */
    CURVES,
    /** A battery's active power. */
    SETPOINT,
    /** The most that it may draw. */
    IMPORT_LIMIT;

    /** As the column {@code accepts} writes it. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
