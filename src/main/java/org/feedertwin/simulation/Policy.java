package org.feedertwin.simulation;

import java.util.Locale;

/** A way of running a feeder's devices. */
public enum Policy {
    /** The twin, which knows only what meters have told it. */
    TWIN,
    /** Inverters give all that is available. */
    NONE,
    /** Each inverter is held to a share of its rating. */
    FIXED_LIMIT,
    /** Each inverter follows its own voltage, by volt-var and volt-watt curves. */
    LOCAL,
    /** The optimum, knowing the plant and each interval in advance. */
    HINDSIGHT,
    /** Every device follows the one pair of steep curves that does best on the very recording. */
    TUNED_LOCAL;

    /** The name that users see, such as {@code fixed-limit}. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
