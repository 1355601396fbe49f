package org.feedertwin.conic.ldl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LdlTest {
    /** A quasi-definite matrix, whose entries stand where the predicate says. */
    private static final class Matrix {
        final int[] starts;
        final int[] columns;
        final double[] entries;
        final double[] diagonal;

        Matrix(int size, int positives, IntFunction<IntStream> earlierNeighbours) {
            Random random = new Random(size);
            starts = new int[size + 1];
            IntStream.Builder found = IntStream.builder();
            for (int i = 0; i < size; i++) {
                int[] row = earlierNeighbours.apply(i).distinct().toArray();
                Arrays.stream(row).forEach(found);
                starts[i + 1] = starts[i] + row.length;
            }
            columns = found.build().toArray();
            entries = random.doubles(columns.length, -1, 1).toArray();
            diagonal = new double[size];
            Arrays.setAll(diagonal, i -> i < positives ? size : -size);
        }

        double[] times(double[] x) {
            double[] y = new double[x.length];
            for (int i = 0; i < x.length; i++) {
                y[i] += diagonal[i] * x[i];
                for (int k = starts[i]; k < starts[i + 1]; k++) {
                    y[i] += entries[k] * x[columns[k]];
                    y[columns[k]] += entries[k] * x[i];
                }
            }
            return y;
        }
    }

    @Test
    void solvesMatricesOfEveryDensity() {
        Random random = new Random(1);
        for (int trial = 0; trial < 150; trial++) {
            int size = 1 + random.nextInt(150);
            int positives = random.nextInt(size + 1);
            double density = Math.pow(10, -2.5 * random.nextDouble());
            double denseRows = random.nextBoolean() ? 0 : 0.2;
            Matrix matrix = new Matrix(size, positives, i -> {
                boolean dense = random.nextDouble() < denseRows;
                return IntStream.range(0, i).filter(j -> (dense && j < positives) || random.nextDouble() < density);
            });
            LdlPattern pattern = new LdlPattern(matrix.starts, matrix.columns, positives);
            assertThat(Arrays.stream(pattern.order).sorted())
                    .isEqualTo(IntStream.range(0, size).boxed().toList());
            Ldl factors = new Ldl(pattern);
            factors.factor(matrix.entries, matrix.diagonal, 5, 5);
            assertThat(factors.factor(matrix.entries, matrix.diagonal, 0, 0)).isTrue();
            double[] x = random.doubles(size).toArray();
            double[] solution = new double[size];
            factors.solve(matrix.times(x), solution);
            assertThat(solution).as("trial %d", trial).containsExactly(x, within(1e-12));
        }
    }

    @Test
    void aTreeGetsNoFill() {
        Random random = new Random(2);
        Matrix tree = new Matrix(20_000, 20_000, i -> i == 0 ? IntStream.empty() : IntStream.of(random.nextInt(i)));
        assertThat(new LdlPattern(tree.starts, tree.columns, 20_000).entries()).isEqualTo(19_999);
    }

    @Test
    void aSquareMeshGetsFarLessFillThanItsBand() {
        int side = 100;
        Matrix mesh = new Matrix(
                side * side,
                side * side,
                i -> IntStream.of(i % side == 0 ? -1 : i - 1, i - side).filter(j -> j >= 0));
        assertThat(new LdlPattern(mesh.starts, mesh.columns, side * side).entries())
                .isLessThan(side * side * side / 4);
    }

    @Test
    void aPivotOfZeroIsReplaced() {
        Ldl factors = new Ldl(new LdlPattern(new int[] {0, 0, 1}, new int[] {0}, 2));
        assertThat(factors.factor(new double[] {1}, new double[] {1, 1}, 0, 0)).isTrue();
        double[] solution = new double[2];
        factors.solve(new double[] {2, 2}, solution);
        assertThat(solution[0] + solution[1]).isCloseTo(2, within(1e-9));
    }
}
