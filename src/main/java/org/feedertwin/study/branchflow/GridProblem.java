package org.feedertwin.study.branchflow;

import java.util.Map;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.Range;
import org.feedertwin.study.grid.RatedQuantity;

/**
 * What may move in a grid, and within which limits. Voltages and units move within their own ranges.
 *
 * @param grid all of it energised
 * @param taps the range of each tap that may move, by its branch's place
 */
public record GridProblem(Grid grid, Map<Integer, Range> taps, RatedQuantity rated) {
    public GridProblem {
        taps = Map.copyOf(taps);
    }

    public GridProblem(Grid grid, RatedQuantity rated) {
        this(grid, Map.of(), rated);
    }
}
