package org.feedertwin.conic;

import java.util.Arrays;

/**
 * A program with its rows and columns scaled to similar size, by Ruiz's method.
 *
 * <p>With diagonal D and E and a number γ, the scaled program has γ·DPD, γ·Dc, EAD and Eb, so that x = D·x̂ and z =
 * E·ẑ/γ. The rows of one cone share a factor, since anything else would change the cone.
 */
final class Equilibration {
    private static final int PASSES = 10;
    /** Passes end once none of them would change a factor by more than this. */
    private static final double SETTLED = 1.5;

    private static final double LARGEST_FACTOR = 1e8;
    /** An inequality with more room than this is scaled down, so that a huge bound does not swamp the rest. */
    private static final double LARGEST_ROOM = 1e4;
    /** Above 1, since the largest cost is often a penalty that dwarfs the others. */
    private static final double LARGEST_COST = 10;

    final ConeProgram scaled;
    final double[] columnScale;
    final double[] rowScale;
    final double costScale;

    Equilibration(ConeProgram program) {
        columnScale = new double[program.variables()];
        rowScale = new double[program.rows()];
        Arrays.fill(columnScale, 1);
        Arrays.fill(rowScale, 1);
        double[] columnSize = new double[columnScale.length];
        double[] rowSize = new double[rowScale.length];
        for (int pass = 0; pass < PASSES; pass++) {
            measure(program, columnSize, rowSize);
            if (Math.max(rescale(columnScale, columnSize), rescale(rowScale, rowSize)) < SETTLED) {
                break;
            }
        }
        for (int i = program.equalities(); i < program.coneStarts[0]; i++) {
            if (program.b[i] * rowScale[i] > LARGEST_ROOM) {
                rowScale[i] = LARGEST_ROOM / program.b[i];
            }
        }
        double[] c = new double[columnScale.length];
        Arrays.setAll(c, j -> program.c[j] * columnScale[j]);
        double[] b = new double[rowScale.length];
        Arrays.setAll(b, i -> program.b[i] * rowScale[i]);
        SparseRows p = scale(program.p, columnScale);
        double costSize = Math.max(Vectors.largest(c), Vectors.largest(p.values));
        costScale = costSize > 0 ? LARGEST_COST / costSize : 1;
        Vectors.multiply(c, costScale);
        Vectors.multiply(p.values, costScale);
        scaled = new ConeProgram(p, c, 0, scale(program.a, rowScale), b, program.equalities(), program.coneStarts);
    }

    private void measure(ConeProgram program, double[] columnSize, double[] rowSize) {
        Arrays.fill(columnSize, 0);
        SparseRows p = program.p;
        for (int i = 0; i < p.rows(); i++) {
            for (int k = p.starts[i]; k < p.starts[i + 1]; k++) {
                if (p.columns[k] == i) {
                    columnSize[i] = Math.abs(p.values[k]) * columnScale[i] * columnScale[i];
                }
            }
        }
        SparseRows a = program.a;
        for (int i = 0; i < a.rows(); i++) {
            double largest = 0;
            for (int k = a.starts[i]; k < a.starts[i + 1]; k++) {
                int j = a.columns[k];
                double size = Math.abs(a.values[k]) * rowScale[i] * columnScale[j];
                if (size > largest) {
                    largest = size;
                }
                if (size > columnSize[j]) {
                    columnSize[j] = size;
                }
            }
            rowSize[i] = largest;
        }
        int[] cones = program.coneStarts;
        for (int k = 0; k + 1 < cones.length; k++) {
            double largest = 0;
            for (int i = cones[k]; i < cones[k + 1]; i++) {
                largest = Math.max(largest, rowSize[i]);
            }
            Arrays.fill(rowSize, cones[k], cones[k + 1], largest);
        }
    }

    /** Divides each factor by the root of its size, and returns the largest ratio of change. */
    private static double rescale(double[] scale, double[] size) {
        double change = 1;
        for (int i = 0; i < scale.length; i++) {
            if (size[i] > 0) {
                double next = Math.min(LARGEST_FACTOR, Math.max(1 / LARGEST_FACTOR, scale[i] / Math.sqrt(size[i])));
                change = Math.max(change, Math.max(next / scale[i], scale[i] / next));
                scale[i] = next;
            }
        }
        return change;
    }

    private SparseRows scale(SparseRows matrix, double[] left) {
        double[] values = new double[matrix.entries()];
        for (int i = 0; i < matrix.rows(); i++) {
            for (int k = matrix.starts[i]; k < matrix.starts[i + 1]; k++) {
                values[k] = matrix.values[k] * left[i] * columnScale[matrix.columns[k]];
            }
        }
        return new SparseRows(matrix.starts, matrix.columns, values);
    }
}
