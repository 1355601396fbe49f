package org.feedertwin.study.reactive;

import java.util.function.IntToDoubleFunction;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.study.branchflow.BranchFlowModel;
import org.feedertwin.study.branchflow.BranchFlowState;
import org.feedertwin.study.branchflow.Goal;
import org.feedertwin.study.grid.Grid;

/** The sum of |V − 1| over the load buses, with V = √w replaced by its tangent in each pass. */
final class DeviationGoal implements Goal {
    private final Grid grid;

    DeviationGoal(Grid grid) {
        this.grid = grid;
    }

    static double of(Grid grid, IntToDoubleFunction squaredVoltages) {
        double sum = 0;
        for (int bus = 0; bus < grid.buses().size(); bus++) {
            if (!grid.buses().get(bus).holdsVoltage()) {
                sum += Math.abs(Math.sqrt(squaredVoltages.applyAsDouble(bus)) - 1);
            }
        }
        return sum;
    }

    @Override
    public double at(BranchFlowState state) {
        return of(grid, state::squaredVoltage);
    }

    @Override
    public void addTo(BranchFlowModel model) {
        ProgramBuilder program = model.program();
        for (int bus = 0; bus < grid.buses().size(); bus++) {
            if (!grid.buses().get(bus).holdsVoltage()) {
                double voltage = Math.sqrt(model.origin().squaredVoltage(bus));
                Affine above = Affine.constant(voltage / 2 - 1).plus(model.squaredVoltage(bus), 1 / (2 * voltage));
                int deviation = program.variable();
                program.cost(deviation, 1);
                program.atLeast(Affine.of(deviation).plus(above, 1), 0);
                program.atLeast(Affine.of(deviation).plus(above, -1), 0);
            }
        }
    }
}
