package org.feedertwin.twin.message;

/** How much the operator lets the twin do. */
public enum Mode {
    ACTIVE,
    /** Decide, but send no command. */
    SHADOW,
    /** Send only the fallbacks. */
    FALLBACK
}
