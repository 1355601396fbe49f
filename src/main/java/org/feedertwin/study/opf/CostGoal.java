package org.feedertwin.study.opf;

import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.study.branchflow.BranchFlowModel;
import org.feedertwin.study.branchflow.BranchFlowState;
import org.feedertwin.study.branchflow.Goal;
import org.feedertwin.study.grid.Cost;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridUnit;

/** The units' cost an hour, divided by a typical price of one per unit of power. */
final class CostGoal implements Goal {
    private final List<GridUnit> units;
    private final double price;

    CostGoal(Grid grid) {
        units = grid.units();
        double[] prices = units.stream()
                .mapToDouble(CostGoal::marginalCost)
                .filter(marginal -> marginal > 0)
                .sorted()
                .toArray();
        price = prices.length == 0 ? 1 : prices[prices.length / 2];
    }

    private static double marginalCost(GridUnit unit) {
        double power = unit.capability().p().clamp(unit.power().re());
        double step = 1e-3;
        return Math.abs(unit.activeCost().at(power + step) - unit.activeCost().at(power)) / step;
    }

    /** The cost that one of this goal's units stands for. */
    double price() {
        return price;
    }

    @Override
    public double at(BranchFlowState state) {
        return IntStream.range(0, units.size())
                        .mapToDouble(unit -> units.get(unit).costAt(state.unitPower(unit)))
                        .sum()
                / price;
    }

    @Override
    public void addTo(BranchFlowModel model) {
        for (int unit = 0; unit < units.size(); unit++) {
            add(model.program(), units.get(unit).activeCost(), model.activePower(unit));
            add(model.program(), units.get(unit).reactiveCost(), model.reactivePower(unit));
        }
    }

    private void add(ProgramBuilder program, Cost cost, Affine power) {
        if (cost.quadratic() > 0) {
            program.square(cost.quadratic() / price, power);
        }
        List<Affine> pieces = cost.pieces().stream()
                .map(piece -> Affine.constant(piece.intercept() / price).plus(power, piece.slope() / price))
                .toList();
        if (pieces.size() == 1) {
            program.cost(pieces.get(0));
        } else if (!pieces.isEmpty()) {
            int highest = program.variable();
            program.cost(highest, 1);
            pieces.forEach(piece -> program.atMost(piece.plus(highest, -1), 0));
        }
    }
}
