package org.feedertwin.dispatch;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.Convex;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.flow.FactorForm;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.Sensitivity;

/**
 * For large fleets: currents and voltages are variables too, tied by {@link FactorForm}, so the work grows with the
 * number of buses. The curvature is that of the losses and of the binding voltages' sizes; that of s = v conj(i) is
 * left out, since it cannot be made convex bus by bus.
 */
final class SparseLinearisation implements Linearisation {
    private final FactorForm form;
    private final int controls;
    private final List<Affine> equations;
    private final List<FactorForm.Curvature> curvature = new ArrayList<>();
    private final List<Affine> turns = new ArrayList<>();

    SparseLinearisation(Controls controls, FlowResult flow, Multipliers multipliers) {
        form = new FactorForm(flow, controls.free, controls.units);
        this.controls = controls.free.length;
        equations = form.equations();
        for (FactorForm.Curvature block : form.lossCurvature()) {
            curvature.add(new FactorForm.Curvature(block.variables(), Convex.part(block.kw())));
        }
        multipliers.turns(flow).forEach(turn -> turns.add(form.change(turn, 1)));
    }

    @Override
    public void addTo(ProgramBuilder program, double scale) {
        program.variables(form.variables() - controls);
        equations.forEach(equation -> program.equal(equation, 0));
        curvature.forEach(block -> program.quadratic(block.variables(), Linearisation.scaled(block.kw(), scale)));
        turns.forEach(turn -> program.square(scale / 2, turn));
    }

    @Override
    public Affine change(Sensitivity.Term term, double factor) {
        return form.change(term, factor);
    }

    @Override
    public List<Integer> choose(List<Integer> candidates, IntFunction<Sensitivity.Term> growth, int included) {
        return candidates;
    }
}
