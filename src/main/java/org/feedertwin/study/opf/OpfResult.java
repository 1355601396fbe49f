package org.feedertwin.study.opf;

import java.util.List;
import java.util.OptionalDouble;
import org.feedertwin.study.grid.BrokenLimit;
import org.feedertwin.study.grid.SolvedGrid;
import org.jspecify.annotations.Nullable;

/**
 * An optimal power flow. Values are a cost an hour, or a loss in MW.
 *
 * @param bound no AC point within the limits is lower; null if the relaxation has no optimum
 * @param soc the branch-flow model with angles and ampacity; null if it has no optimum
 * @param ac the best point found; null if no power flow converged
 */
public record OpfResult(
        Status status,
        @Nullable Double bound,
        @Nullable Soc soc,
        @Nullable Ac ac) {

    public enum Status {
        /** Within limits, and a local optimum. The gap says how far from the global one it can be. */
        OPTIMAL,
        /** Within limits, but the passes ran out. */
        FEASIBLE,
        /** No point within the limits was found. */
        LIMITS_VIOLATED,
        /** The relaxation proves that there is no point within the limits. */
        INFEASIBLE
    }

    public record Soc(double objective, RelaxationGaps gaps) {}

    /**
     * A confirmed point.
     *
     * @param passes of sequential SOCP; 0 if the relaxation was exact
     */
    public record Ac(double objective, SolvedGrid point, List<BrokenLimit> brokenLimits, int passes) {}

    public boolean isWithinLimits() {
        return status == Status.OPTIMAL || status == Status.FEASIBLE;
    }

    /** How far above the bound the objective is, as a share of the objective. Only a point within limits has a gap. */
    public OptionalDouble gapPct() {
        if (bound == null || ac == null || !isWithinLimits()) {
            return OptionalDouble.empty();
        }
        double above = Math.max(0, ac.objective() - bound);
        return OptionalDouble.of(above < 1e-6 ? 0 : 100 * above / Math.max(Math.abs(ac.objective()), above));
    }
}
