package org.feedertwin.study.branchflow;

import java.util.stream.IntStream;
import org.feedertwin.network.Complex;
import org.feedertwin.study.grid.Grid;

/** What to minimise, scaled so that one per unit of active power is worth about 1. */
public interface Goal {
    double at(BranchFlowState state);

    /** Adds a convex objective that has this goal's value and slope at the model's origin. */
    void addTo(BranchFlowModel model);

    /** What the branches lose, in per unit. */
    static Goal loss(Grid grid) {
        double[] resistances = grid.branches().stream()
                .mapToDouble(branch -> branch.impedance().re())
                .toArray();
        return new Goal() {
            @Override
            public double at(BranchFlowState state) {
                return IntStream.range(0, resistances.length)
                        .mapToDouble(branch -> resistances[branch] * state.squaredCurrent(branch))
                        .sum();
            }

            @Override
            public void addTo(BranchFlowModel model) {
                model.program().cost(model.loss(Complex::re));
            }
        };
    }
}
