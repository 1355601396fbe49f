package org.feedertwin.flow;

import org.feedertwin.flow.sparse.BlockMatrix;
import org.feedertwin.network.Complex;

/**
 * The second derivatives, by some controls, of the losses plus a linear function of the voltages.
 *
 * <p>Let S hold the voltages' response to each control, and let a be the adjoint of the whole function. The losses give
 * S' W S. A pair adds Re(a s / u) to the Lagrangian, with a and u across it and s the power that it takes, whose second
 * differential is Re(2 a s du^2 / u^3 - 2 a ds du / u^2). Loads count as constant power.
 *
 * <p>Matrices here have a column for each control, so that the inner loops run along rows and can be vectorised.
 */
final class Curvature {
    private Curvature() {}

    static double[][] of(FlowResult result, double[][] response, double[] adjoint, int[] controls) {
        Pairs pairs = result.powerFlow().pairs;
        double[][] weighted = result.powerFlow().linear.lossHessian.times(response);
        Complex[] mixed = new Complex[pairs.count()];
        double[][] duRe = new double[pairs.count()][];
        double[][] duIm = new double[pairs.count()][];
        for (int pair = 0; pair < mixed.length; pair++) {
            Complex u = pairs.across(pair, result.core);
            mixed[pair] = pairs.across(pair, adjoint).over(u.times(u));
            duRe[pair] = difference(response, pairs.from[pair], pairs.to[pair]);
            duIm[pair] = difference(response, pairs.from[pair] + 1, pairs.to[pair] + 1);
            Complex squared = mixed[pair]
                    .times(result.demand.power(pair, u.abs()))
                    .over(u)
                    .times(-2);
            for (int sign = -1; sign <= 1; sign += 2) {
                int row = sign > 0 ? pairs.from[pair] : pairs.to[pair];
                addRealPart(weighted[row], squared.times(sign), duRe[pair], duIm[pair]);
                addRealPart(weighted[row + 1], squared.times(new Complex(0, sign)), duRe[pair], duIm[pair]);
            }
        }
        double[] column = new double[response.length - 2];
        double[][] half = new double[controls.length][controls.length];
        for (int c = 0; c < controls.length; c++) {
            for (int row = 0; row < column.length; row++) {
                column[row] = response[row][c] / 2;
            }
            BlockMatrix.addMultiples(half[c], column, weighted, column.length);
            int unit = pairs.firstDevice + controls[c] / 2;
            for (int pair = pairs.first[unit]; pair < pairs.first[unit + 1]; pair++) {
                Complex factor =
                        mixed[pair].times(Sensitivity.injection(controls[c])).times(-pairs.share[pair]);
                addRealPart(half[c], factor, duRe[pair], duIm[pair]);
            }
        }
        return plusTranspose(half);
    }

    private static double[] difference(double[][] rows, int from, int to) {
        double[] difference = rows[from].clone();
        BlockMatrix.addMultiple(difference, -1, rows[to]);
        return difference;
    }

    private static void addRealPart(double[] sum, Complex factor, double[] re, double[] im) {
        BlockMatrix.addMultiple(sum, factor.re(), re);
        BlockMatrix.addMultiple(sum, -factor.im(), im);
    }

    private static double[][] plusTranspose(double[][] matrix) {
        for (int i = 0; i < matrix.length; i++) {
            for (int j = 0; j <= i; j++) {
                matrix[i][j] += matrix[j][i];
                matrix[j][i] = matrix[i][j];
            }
        }
        return matrix;
    }
}
