package org.feedertwin.conic;

import java.util.Arrays;

/** A linear expression in a program's variables, plus a constant. It is mutable: a builder copies it, so it can be reused. */
public final class Affine {
    private int[] columns = new int[4];
    private double[] coefficients = new double[4];
    private int size;
    private double constant;

    public static Affine of(int variable) {
        return of(variable, 1);
    }

    public static Affine of(int variable, double coefficient) {
        return new Affine().plus(variable, coefficient);
    }

    public static Affine of(int[] variables, double[] coefficients) {
        return new Affine().plus(variables, coefficients);
    }

    public static Affine constant(double value) {
        return new Affine().plus(value);
    }

    double constant() {
        return constant;
    }

    /** Adds a term to this expression. A variable may appear more than once. */
    public Affine plus(int variable, double coefficient) {
        reserve(1);
        columns[size] = variable;
        coefficients[size++] = coefficient;
        return this;
    }

    public Affine plus(int[] variables, double[] values) {
        if (variables.length != values.length) {
            throw new IllegalArgumentException(variables.length + " variables but " + values.length + " coefficients");
        }
        reserve(variables.length);
        System.arraycopy(variables, 0, columns, size, variables.length);
        System.arraycopy(values, 0, coefficients, size, variables.length);
        size += variables.length;
        return this;
    }

    public Affine plus(Affine other, double factor) {
        int terms = other.size;
        for (int k = 0; k < terms; k++) {
            plus(other.columns[k], factor * other.coefficients[k]);
        }
        return plus(factor * other.constant);
    }

    public Affine plus(double value) {
        constant += value;
        return this;
    }

    /** Makes this expression zero. */
    public Affine clear() {
        size = 0;
        constant = 0;
        return this;
    }

    public double valueAt(double[] x) {
        double sum = constant;
        for (int k = 0; k < size; k++) {
            sum += coefficients[k] * x[columns[k]];
        }
        return sum;
    }

    int size() {
        return size;
    }

    int column(int term) {
        return columns[term];
    }

    double coefficient(int term) {
        return coefficients[term];
    }

    private void reserve(int more) {
        if (size + more > columns.length) {
            int capacity = Math.max(size + more, 2 * columns.length);
            columns = Arrays.copyOf(columns, capacity);
            coefficients = Arrays.copyOf(coefficients, capacity);
        }
    }
}
