package org.feedertwin.conic;

/** How a solve ended. */
public enum ConeStatus {
    /** Optimal within the tolerance. */
    SOLVED,
    /** The tolerance could not be reached, but the answer is optimal within {@link ConeSettings#looseTolerance}. */
    NEARLY_SOLVED,
    /** No point meets the constraints. The multipliers z prove it: Aᵀz = 0 and bᵀz = −1. */
    INFEASIBLE,
    /** The objective has no lower bound, if any point is feasible. The values are a ray along which it falls. */
    UNBOUNDED,
    /** The iterations ran out. The values are the best that were found. */
    ITERATION_LIMIT,
    /** The time ran out. The values are the best that were found. */
    OUT_OF_TIME,
    /** Rounding stopped all progress far from an optimum. The values are the best that were found. */
    STALLED
}
