package org.feedertwin.network;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A small, square, immutable matrix: the impedance or admittance of one element. */
public final class ComplexMatrix {
    /** The value at a row and a column, both counted from 0. */
    @FunctionalInterface
    public interface Entries {
        Complex at(int row, int column);
    }

    private final int size;
    private final double[] parts;

    private ComplexMatrix(int size, double[] parts) {
        this.size = size;
        this.parts = parts;
    }

    public static ComplexMatrix of(int size, Entries entries) {
        double[] parts = new double[2 * size * size];
        for (int i = 0; i < size * size; i++) {
            Complex value = entries.at(i / size, i % size);
            parts[2 * i] = value.re();
            parts[2 * i + 1] = value.im();
        }
        return new ComplexMatrix(size, parts);
    }

    public static ComplexMatrix zero(int size) {
        return new ComplexMatrix(size, new double[2 * size * size]);
    }

    public static ComplexMatrix diagonal(int size, Complex value) {
        return symmetric(size, value, Complex.ZERO);
    }

    public static ComplexMatrix symmetric(int size, Complex self, Complex mutual) {
        return of(size, (row, column) -> row == column ? self : mutual);
    }

    public int size() {
        return size;
    }

    public Complex get(int row, int column) {
        int at = 2 * (row * size + column);
        return new Complex(parts[at], parts[at + 1]);
    }

    public boolean isZero() {
        return Arrays.stream(parts).allMatch(part -> part == 0);
    }

    public ComplexMatrix plus(ComplexMatrix other) {
        return of(size, (row, column) -> get(row, column).plus(other.get(row, column)));
    }

    public ComplexMatrix times(double factor) {
        return of(size, (row, column) -> get(row, column).times(factor));
    }

    /** For this admittance in series between two terminals, the matrix over both: [Y, -Y; -Y, Y]. */
    public ComplexMatrix inSeries() {
        return of(
                2 * size, (row, column) -> get(row % size, column % size).times(row / size == column / size ? 1 : -1));
    }

    /** Kron's elimination of one conductor. Its row and column become zero, and the others keep their places. */
    public ComplexMatrix eliminate(int conductor) {
        Complex pivot = get(conductor, conductor);
        Complex inverse = pivot.absSquared() == 0 ? Complex.ZERO : pivot.inverse();
        return of(
                size,
                (row, column) -> row == conductor || column == conductor
                        ? Complex.ZERO
                        : get(row, column)
                                .minus(get(row, conductor).times(inverse).times(get(conductor, column))));
    }

    /**
     * The inverse, by Gauss-Jordan elimination with row pivoting. docs/solver.md says why it is not ojAlgo's.
     *
     * @throws ArithmeticException if the matrix is singular
     */
    public ComplexMatrix inverse() {
        Complex[][] rows = new Complex[size][2 * size];
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) {
                rows[i][j] = get(i, j);
                rows[i][size + j] = i == j ? Complex.ONE : Complex.ZERO;
            }
        }
        for (int k = 0; k < size; k++) {
            clearColumn(rows, k);
        }
        return of(size, (row, column) -> rows[row][size + column]);
    }

    private static void clearColumn(Complex[][] rows, int k) {
        int best = k;
        for (int i = k + 1; i < rows.length; i++) {
            if (rows[i][k].absSquared() > rows[best][k].absSquared()) {
                best = i;
            }
        }
        Complex[] pivotRow = rows[best];
        rows[best] = rows[k];
        rows[k] = pivotRow;
        if (!(pivotRow[k].absSquared() > 0)) {
            throw new ArithmeticException("the matrix is singular");
        }
        Complex scale = pivotRow[k].inverse();
        for (int j = k; j < pivotRow.length; j++) {
            pivotRow[j] = pivotRow[j].times(scale);
        }
        for (int i = 0; i < rows.length; i++) {
            Complex factor = rows[i][k];
            for (int j = k; i != k && j < pivotRow.length; j++) {
                rows[i][j] = rows[i][j].minus(factor.times(pivotRow[j]));
            }
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ComplexMatrix matrix && Arrays.equals(parts, matrix.parts);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(parts);
    }

    @Override
    public String toString() {
        return Arrays.toString(parts);
    }
}
