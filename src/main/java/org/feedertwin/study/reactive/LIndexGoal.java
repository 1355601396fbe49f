package org.feedertwin.study.reactive;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.network.Complex;
import org.feedertwin.study.branchflow.BranchFlowModel;
import org.feedertwin.study.branchflow.BranchFlowState;
import org.feedertwin.study.branchflow.Goal;
import org.feedertwin.study.grid.GridBus;

/**
 * The largest L-index, as a cone for each load bus.
 *
 * <p>The no-load voltages V₀ of {@link BusAdmittances} join the program through their relative changes a = dV₀ / V₀,
 * which keeps it sparse. At a held bus a equals b = dV / V = dw / 2w + j·dθ. At a load bus the row of Y·V₀ = 0 is
 * differentiated, taps included. With ρ = V₀ / V, the index is then |1 − ρ·(1 + a − b)|.
 */
final class LIndexGoal implements Goal {
    /** An index is about a tenth of the load in per unit, and a goal should be worth about as much as power. */
    private static final double SCALE = 10;

    private record ComplexAffine(Affine re, Affine im) {
        static ComplexAffine constant(Complex value) {
            return new ComplexAffine(Affine.constant(value.re()), Affine.constant(value.im()));
        }

        ComplexAffine plus(ComplexAffine other, Complex factor) {
            re.plus(other.re, factor.re()).plus(other.im, -factor.im());
            im.plus(other.re, factor.im()).plus(other.im, factor.re());
            return this;
        }
    }

    private final BusAdmittances admittances;

    LIndexGoal(BusAdmittances admittances) {
        this.admittances = admittances;
    }

    @Override
    public double at(BranchFlowState state) {
        return SCALE * admittances.largestLIndex(state::tap, state::voltage);
    }

    @Override
    public void addTo(BranchFlowModel model) {
        ProgramBuilder program = model.program();
        BranchFlowState origin = model.origin();
        List<GridBus> buses = model.problem().grid().buses();
        IntFunction<Complex> noLoad = admittances.noLoadVoltages(origin::tap, origin::voltage);
        List<ComplexAffine> changes = new ArrayList<>();
        List<ComplexAffine> currents = new ArrayList<>();
        for (GridBus bus : buses) {
            changes.add(
                    bus.holdsVoltage()
                            ? voltageChange(model, changes.size())
                            : new ComplexAffine(Affine.of(program.variable()), Affine.of(program.variable())));
            currents.add(ComplexAffine.constant(Complex.ZERO));
        }
        for (BusAdmittances.Entry entry : admittances.entries()) {
            Complex current = entry.at(origin::tap).times(noLoad.apply(entry.column()));
            currents.get(entry.row()).plus(changes.get(entry.column()), current);
            if (model.problem().taps().containsKey(entry.branch())) {
                currents.get(entry.row()).plus(tapChange(model, entry.branch()), current.times(-entry.tapPower()));
            }
        }
        int largest = program.variable(0, Double.POSITIVE_INFINITY);
        program.cost(largest, SCALE);
        for (int bus = 0; bus < buses.size(); bus++) {
            if (!buses.get(bus).holdsVoltage()) {
                program.equal(currents.get(bus).re, 0);
                program.equal(currents.get(bus).im, 0);
                Complex ratio = noLoad.apply(bus).over(origin.voltage(bus));
                ComplexAffine index = ComplexAffine.constant(Complex.ONE.minus(ratio))
                        .plus(changes.get(bus), ratio.times(-1))
                        .plus(voltageChange(model, bus), ratio);
                program.cone(Affine.of(largest), index.re, index.im);
            }
        }
    }

    private static ComplexAffine voltageChange(BranchFlowModel model, int bus) {
        return new ComplexAffine(
                Affine.constant(-0.5)
                        .plus(model.squaredVoltage(bus), 0.5 / model.origin().squaredVoltage(bus)),
                model.angle(bus).plus(-model.origin().angle(bus)));
    }

    /** d tap / tap = dw / 2w − du / 2u. */
    private static ComplexAffine tapChange(BranchFlowModel model, int branch) {
        int from = model.problem().grid().branches().get(branch).from();
        return new ComplexAffine(
                new Affine()
                        .plus(model.squaredVoltage(from), 0.5 / model.origin().squaredVoltage(from))
                        .plus(
                                model.squaredVoltageBehindTap(branch),
                                -0.5 / model.origin().squaredVoltageBehindTap(branch)),
                new Affine());
    }
}
