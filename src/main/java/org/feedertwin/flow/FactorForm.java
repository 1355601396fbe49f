package org.feedertwin.flow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.conic.Affine;
import org.feedertwin.flow.sparse.BlockLu;
import org.feedertwin.flow.sparse.BlockMatrix;
import org.feedertwin.flow.sparse.BlockPattern;
import org.feedertwin.network.Complex;

/**
 * The linearised power flow as sparse equations that a cone program can hold.
 *
 * <p>Written as J dx = b it would mix admittances of a million siemens with those of one. So the Jacobian is factored
 * as J = L D U, from the ends of the feeder towards its source, and the equations are L w = b and U dx = D^-1 w. On a
 * tree w is the current in the branch above each bus, D^-1 is that branch's impedance, and L and U are nearly plus and
 * minus one: Kirchhoff's and Ohm's laws. The same form serves loops and transformers. Losses curve as w' D^-1 w does.
 *
 * <p>Variables are the controls, then w where a device lies below it, then dx; each is scaled to be of order one.
 */
public final class FactorForm {
    /** Second derivatives of the losses, in kW, by some of the variables. */
    public record Curvature(int[] variables, double[][] kw) {}

    private static final double VOLTAGE_UNIT_PU = 0.01;
    /** Keeps D^-1 moderate behind a delta winding, at the price of an error of this order in the slopes. */
    private static final double LEAK_SHARE = 1e-5;

    private static final double NEGLIGIBLE = 1e-11;

    private final FlowResult result;
    private final LinearNetwork linear;
    private final BlockPattern core;
    private final BlockLu factors;
    private final int[] controls;
    private final double[] controlUnits;
    /** For each block, the size of w; zero where it has no device below it. */
    private final double[] currentUnits;

    private final int[] firstCurrent;
    private final int firstVoltage;
    private final double[] weights;

    /**
     * @param controls numbered as in {@link Sensitivity}
     * @param controlUnits the kW or kvar of one unit of each
     */
    public FactorForm(FlowResult result, int[] controls, double[] controlUnits) {
        this.result = result;
        this.controls = controls.clone();
        this.controlUnits = controlUnits.clone();
        linear = result.powerFlow().linear;
        core = linear.layout.core;
        BlockMatrix jacobian = result.equations.jacobian(result.core);
        linear.leak(jacobian, linear.layout.coreStart, LEAK_SHARE);
        factors = BlockLu.factor(jacobian);
        weights = new double[linear.layout.ground() + 2];
        currentUnits = new double[core.blocks()];
        Pairs pairs = result.powerFlow().pairs;
        for (int c = 0; c < controls.length; c++) {
            int pair = pairs.first[pairs.firstDevice + controls[c] / 2];
            currentUnits[core.blockOf(Math.min(pairs.from[pair], pairs.to[pair]))] += controlUnits[c] * controlUnits[c];
        }
        firstCurrent = new int[core.blocks()];
        int next = controls.length;
        for (int block = 0; block < core.blocks(); block++) {
            if (core.parent(block) >= 0) {
                currentUnits[core.parent(block)] += currentUnits[block];
            }
            currentUnits[block] = Math.sqrt(currentUnits[block]);
            firstCurrent[block] = next;
            next += currentUnits[block] > 0 ? core.size(block) : 0;
        }
        firstVoltage = next;
    }

    /** How many variables there are, the controls included. */
    public int variables() {
        return firstVoltage + core.rows();
    }

    /** The expressions that must be zero. */
    public List<Affine> equations() {
        Affine[] balances = injections();
        List<Affine> equations = new ArrayList<>();
        for (int block = 0; block < core.blocks(); block++) {
            int[] later = core.laterColumns(block);
            for (int i = 0; i < core.size(block); i++) {
                int row = core.firstRow(block) + i;
                Affine drop = Affine.of(firstVoltage + row);
                for (int j = 0; j < later.length; j++) {
                    add(drop, firstVoltage + later[j], factors.upper(block, i, j));
                }
                addCurrents(drop, block, factors.inverseRow(block, i), -1 / VOLTAGE_UNIT_PU);
                equations.add(drop);
                if (currentUnits[block] > 0) {
                    equations.add(balances[row].plus(firstCurrent[block] + i, 1));
                }
            }
            for (int j = 0; currentUnits[block] > 0 && j < later.length; j++) {
                addCurrents(
                        balances[later[j]],
                        block,
                        factors.lowerRow(block, j),
                        1 / currentUnits[core.blockOf(later[j])]);
            }
        }
        return equations;
    }

    /** One symmetric block for each bus. Loads and rounding can leave a block slightly indefinite. */
    public List<Curvature> lossCurvature() {
        List<Curvature> blocks = new ArrayList<>();
        for (int block = 0; block < core.blocks(); block++) {
            // The last block's impedance is the source's, whose losses do not count.
            if (currentUnits[block] > 0 && core.parent(block) >= 0) {
                double[][] kw = new double[core.size(block)][core.size(block)];
                for (int i = 0; i < kw.length; i++) {
                    double[] row = factors.inverseRow(block, i);
                    for (int j = 0; j < kw.length; j++) {
                        kw[i][j] += row[j] * currentUnits[block] * currentUnits[block];
                        kw[j][i] += row[j] * currentUnits[block] * currentUnits[block];
                    }
                }
                blocks.add(new Curvature(
                        IntStream.range(firstCurrent[block], firstCurrent[block] + kw.length)
                                .toArray(),
                        kw));
            }
        }
        return blocks;
    }

    /** The change of a term, times a factor. */
    public Affine change(Sensitivity.Term term, double factor) {
        int start = linear.layout.coreStart;
        int first = result.powerFlow()
                .gauges()
                .table
                .addWeights(term.gauge().id(), term.direction().times(factor), weights);
        int block = linear.restrict(weights, first);
        Affine change = new Affine();
        if (block < 0) {
            return change;
        }
        // A current is a large admittance times a small difference, so the lowest bus's voltage is substituted away.
        boolean substitute = term.gauge() instanceof RatingPoint;
        int[] later = core.laterColumns(block);
        for (int i = 0; i < core.size(block); i++) {
            int row = core.firstRow(block) + i;
            double weight = weights[start + row];
            weights[start + row] = 0;
            if (!substitute) {
                add(change, firstVoltage + row, weight * VOLTAGE_UNIT_PU);
            } else if (weight != 0) {
                addCurrents(change, block, factors.inverseRow(block, i), weight);
                for (int j = 0; j < later.length; j++) {
                    weights[start + later[j]] -= weight * factors.upper(block, i, j);
                }
            }
        }
        for (int row : later) {
            add(change, firstVoltage + row, weights[start + row] * VOLTAGE_UNIT_PU);
            weights[start + row] = 0;
        }
        return change;
    }

    /** For each row, minus the current that the controls inject there. */
    private Affine[] injections() {
        Affine[] rows = new Affine[core.rows()];
        Arrays.setAll(rows, row -> new Affine());
        Pairs pairs = result.powerFlow().pairs;
        for (int c = 0; c < controls.length; c++) {
            int unit = pairs.firstDevice + controls[c] / 2;
            for (int pair = pairs.first[unit]; pair < pairs.first[unit + 1]; pair++) {
                Complex current = Sensitivity.injection(controls[c])
                        .over(pairs.across(pair, result.core))
                        .conjugate();
                for (int row : new int[] {pairs.from[pair], pairs.to[pair]}) {
                    if (row < rows.length) {
                        double sign = row == pairs.from[pair] ? -1 : 1;
                        double scale = sign * pairs.share[pair] * controlUnits[c] / currentUnits[core.blockOf(row)];
                        rows[row].plus(c, current.re() * scale);
                        rows[row + 1].plus(c, current.im() * scale);
                    }
                }
            }
        }
        return rows;
    }

    private void addCurrents(Affine expression, int block, double[] coefficients, double factor) {
        for (int j = 0; currentUnits[block] > 0 && j < coefficients.length; j++) {
            add(expression, firstCurrent[block] + j, coefficients[j] * currentUnits[block] * factor);
        }
    }

    private static void add(Affine expression, int variable, double coefficient) {
        if (Math.abs(coefficient) > NEGLIGIBLE) {
            expression.plus(variable, coefficient);
        }
    }
}
