package org.feedertwin.flow;

import java.util.List;
import org.feedertwin.flow.sparse.BlockMatrix;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Element;
import org.feedertwin.network.Terminal;

/**
 * An admittance and the nodes that it joins.
 *
 * @param rows of each conductor, in the whole
 * @param baseVolts of each conductor's bus
 * @param siemens with open conductors eliminated
 */
record Stamp(int[] rows, double[] baseVolts, boolean[] open, ComplexMatrix siemens) {
    static Stamp of(Layout layout, Element element) {
        return of(layout, element.terminals(), element.admittance());
    }

    static Stamp of(Layout layout, List<Terminal> terminals, ComplexMatrix closedSiemens) {
        ComplexMatrix siemens = closedSiemens;
        int[] rows = new int[siemens.size()];
        double[] baseVolts = new double[rows.length];
        boolean[] open = new boolean[rows.length];
        int conductor = 0;
        for (Terminal terminal : terminals) {
            double base = layout.baseVolts(terminal.bus());
            for (int k = 0; k < terminal.nodes().size(); k++, conductor++) {
                rows[conductor] = layout.row(terminal.bus(), terminal.nodes().get(k));
                baseVolts[conductor] = base;
                open[conductor] = terminal.open().contains(k);
                if (open[conductor]) {
                    siemens = siemens.eliminate(conductor);
                }
            }
        }
        return new Stamp(rows, baseVolts, open, siemens);
    }

    /** Adds the admittance, times {@code factor} and both bases, to a matrix whose first row is {@code start}. */
    void addTo(BlockMatrix matrix, int start, int ground, double factor) {
        for (int i = 0; i < rows.length; i++) {
            for (int j = 0; j < rows.length; j++) {
                if (rows[i] != ground && rows[j] != ground) {
                    Complex y = siemens.get(i, j);
                    double scale = factor * baseVolts[i] * baseVolts[j];
                    matrix.addComplex(rows[i] - start, rows[j] - start, y.re() * scale, y.im() * scale);
                }
            }
        }
    }

    /** The current into one conductor, from the voltages of the whole. */
    Complex amps(int conductor, double[] x) {
        Complex sum = Complex.ZERO;
        for (int j = 0; j < rows.length; j++) {
            sum = sum.plus(siemens.get(conductor, j)
                    .times(new Complex(x[rows[j]], x[rows[j] + 1]).times(baseVolts[j])));
        }
        return sum;
    }
}
