package org.feedertwin.study.reactive;

/** What a reactive dispatch minimises. */
public enum ReactiveObjective {
    /** The branches' active loss, in MW. */
    LOSS,
    /** The sum of |V − 1| over the load buses, in pu. */
    DEVIATION,
    /** The largest L-index of a load bus: 0 at no load, and about 1 at voltage collapse. */
    L_INDEX
}
