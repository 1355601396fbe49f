package org.feedertwin.flow;

import java.util.Arrays;
import java.util.List;
import org.feedertwin.flow.sparse.BlockLu;
import org.feedertwin.flow.sparse.BlockMatrix;
import org.feedertwin.network.Complex;

/**
 * How every voltage answers to each of some controls: S = -J^-1 B, in the symbols of {@link Sensitivity}. Once S is
 * known, the gradient of a result g'x is g'S, and takes no substitution.
 */
public final class ControlResponse {
    private final Sensitivity sensitivity;
    private final int[] controls;
    /** A row for each unknown, and a column for each control. */
    private final double[][] response;

    ControlResponse(Sensitivity sensitivity, BlockLu jacobian, int[] controls) {
        this.sensitivity = sensitivity;
        this.controls = controls.clone();
        response = injections(sensitivity.result(), controls);
        jacobian.solve(response);
    }

    /** The term's derivative by each control. */
    public double[] slopes(Sensitivity.Term term) {
        double[] weights = sensitivity.coreWeights(List.of(term));
        double[] slopes = new double[controls.length];
        for (int row = 0; row < response.length; row++) {
            if (weights[row] != 0) {
                BlockMatrix.addMultiple(slopes, weights[row], response[row]);
            }
        }
        return slopes;
    }

    /** The second derivatives, by the controls, of the losses plus a sum of terms. */
    public double[][] curvature(List<Sensitivity.Term> terms) {
        return Curvature.of(sensitivity.result(), response, sensitivity.adjointWithLoss(terms), controls);
    }

    /** The currents of one kW or kvar of each control, with none at ground. */
    private static double[][] injections(FlowResult result, int[] controls) {
        Pairs pairs = result.powerFlow().pairs;
        double[][] currents = new double[result.core.length][controls.length];
        for (int c = 0; c < controls.length; c++) {
            int unit = pairs.firstDevice + controls[c] / 2;
            for (int pair = pairs.first[unit]; pair < pairs.first[unit + 1]; pair++) {
                Complex ratio = Sensitivity.injection(controls[c])
                        .over(pairs.across(pair, result.core))
                        .times(pairs.share[pair]);
                currents[pairs.from[pair]][c] += ratio.re();
                currents[pairs.from[pair] + 1][c] -= ratio.im();
                currents[pairs.to[pair]][c] -= ratio.re();
                currents[pairs.to[pair] + 1][c] += ratio.im();
            }
        }
        Arrays.fill(currents[currents.length - 2], 0);
        Arrays.fill(currents[currents.length - 1], 0);
        return currents;
    }
}
