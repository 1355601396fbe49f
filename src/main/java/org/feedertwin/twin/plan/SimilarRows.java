package org.feedertwin.twin.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ProgramBuilder;

/**
 * Writes dense rows into a program sparsely. Limits at neighbouring places answer alike to all but the devices between
 * them, so each row is written as the most similar earlier one plus its few differences.
 */
final class SimilarRows {

    /** A coefficient may be off by this share of itself, which is less than the linearisation's own error. */
    private static final double SAME_SHARE = 0.03;

    private static final double NEGLIGIBLE_SHARE = 1e-4;

    /** Rows are compared on about this many of their coefficients. */
    private static final int COMPARED = 150;

    /** A row as the program has it, and the variable that is equal to it. */
    private static final class Written {
        private final double[] coefficients;
        private final double[] sample;
        private final int variable;

        Written(double[] coefficients, double[] sample, int variable) {
            this.coefficients = coefficients;
            this.sample = sample;
            this.variable = variable;
        }
    }

    private final ProgramBuilder program;
    private final int[] columns;
    private final int[] sampled;
    private final List<Written> written = new ArrayList<>();

    /** @param columns the variable for each coefficient; negative where there is none */
    SimilarRows(ProgramBuilder program, int[] columns) {
        this.program = program;
        this.columns = columns;
        int[] used =
                IntStream.range(0, columns.length).filter(k -> columns[k] >= 0).toArray();
        int stride = 1 + used.length / COMPARED;
        sampled = IntStream.range(0, used.length / stride)
                .map(k -> used[k * stride])
                .toArray();
    }

    /** A variable that is equal to this row's value. */
    int add(double[] row) {
        double negligible =
                NEGLIGIBLE_SHARE * Arrays.stream(row).map(Math::abs).max().orElse(0);
        double[] base = new double[row.length];
        double[] sample = sampleOf(row);
        int fewest = differences(sample, sampleOf(base), negligible, sample.length) / 2;
        Written similar = null;
        for (Written earlier : written) {
            int count = differences(sample, earlier.sample, negligible, fewest);
            similar = count < fewest ? earlier : similar;
            fewest = Math.min(fewest, count);
        }
        int variable = program.variable();
        Affine sum = Affine.of(variable, -1);
        if (similar != null) {
            base = similar.coefficients.clone();
            sum.plus(similar.variable, 1);
        }
        for (int k = 0; k < row.length; k++) {
            if (columns[k] >= 0 && differs(row[k], base[k], negligible)) {
                sum.plus(columns[k], row[k] - base[k]);
                base[k] = row[k];
            }
        }
        program.equal(sum, 0);
        written.add(new Written(base, sampleOf(base), variable));
        return variable;
    }

    private double[] sampleOf(double[] row) {
        return Arrays.stream(sampled).mapToDouble(k -> row[k]).toArray();
    }

    private static int differences(double[] sample, double[] base, double negligible, int enough) {
        int count = 0;
        for (int k = 0; k < sample.length && count < enough; k++) {
            count += differs(sample[k], base[k], negligible) ? 1 : 0;
        }
        return count;
    }

    private static boolean differs(double coefficient, double base, double negligible) {
        return Math.abs(coefficient - base) > SAME_SHARE * Math.abs(coefficient) + negligible;
    }
}
