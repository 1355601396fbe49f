package org.feedertwin.study.opf;

import java.util.function.IntToDoubleFunction;
import org.feedertwin.network.Complex;
import org.feedertwin.study.grid.Grid;

/** The most active and reactive power that a cone model lets any one branch lose beyond what its flow explains. */
public record RelaxationGaps(double activePu, double reactivePu) {
    static RelaxationGaps of(Grid grid, IntToDoubleFunction currentGaps) {
        double active = 0;
        double reactive = 0;
        for (int branch = 0; branch < grid.branches().size(); branch++) {
            Complex lost = grid.branches().get(branch).impedance().times(currentGaps.applyAsDouble(branch));
            active = Math.max(active, Math.abs(lost.re()));
            reactive = Math.max(reactive, Math.abs(lost.im()));
        }
        return new RelaxationGaps(active, reactive);
    }
}
