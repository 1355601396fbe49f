package org.feedertwin.study.grid;

/** What a branch's rating limits, at both of its ends. */
public enum RatedQuantity {
    /** Apparent power, as in MATPOWER. */
    POWER,
    /** Current, charging current included. The rating is the apparent power at 1 pu. */
    CURRENT
}
