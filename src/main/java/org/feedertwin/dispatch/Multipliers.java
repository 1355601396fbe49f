package org.feedertwin.dispatch;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.Sensitivity;
import org.feedertwin.flow.VoltagePoint;
import org.feedertwin.network.Complex;

/**
 * The prices that one cone program put on the limits, which weight their curvature in the next.
 *
 * @param limits in kW for each per unit of excess, by the limit's number
 * @param terms the same as linear functions of the voltages, with those of the SVCs' capabilities
 */
record Multipliers(SortedMap<Integer, Double> limits, List<Sensitivity.Term> terms) {
    static final Multipliers NONE = new Multipliers(Collections.emptySortedMap(), List.of());

    /**
     * The size of a voltage z curves as the phasor turns: by (the change across z)^2 / |z|. The squares of these terms
     * add up to that curvature for the upper limits. For a lower limit it is concave, and a rating's cone has its own.
     */
    List<Sensitivity.Term> turns(FlowResult flow) {
        List<Sensitivity.Term> turns = new ArrayList<>();
        for (Sensitivity.Term term : terms) {
            Complex z = flow.phasor(term.gauge());
            double weight = term.direction().times(z.conjugate()).re() / z.absSquared();
            if (term.gauge() instanceof VoltagePoint && weight > 0) {
                turns.add(new Sensitivity.Term(
                        term.gauge(), Sensitivity.unit(z).times(new Complex(0, Math.sqrt(weight)))));
            }
        }
        return turns;
    }
}
