package org.feedertwin.conic;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Checks an answer against the conditions that prove it, with arithmetic of its own and in the program's own units. */
final class Optimality {
    private Optimality() {}

    /** The worst relative error in feasibility, stationarity, the multipliers' cone and complementarity. */
    static double error(ConeProgram program, ConeSolution solution) {
        double[] x = solution.values();
        double[] z = solution.duals();
        double[] s = program.b();
        double[] ax = times(program.a(), x);
        Arrays.setAll(s, i -> s[i] - ax[i]);
        double[] c = program.c();
        double[] px = curvature(program, x);
        double[] atz = transposeTimes(program.a(), z, x.length);
        double[] gradient = new double[x.length];
        Arrays.setAll(gradient, j -> px[j] + c[j] + atz[j]);
        double infeasibility = Math.max(outside(program, s), size(Arrays.copyOf(s, program.equalities())));
        return DoubleStream.of(
                        infeasibility / (1 + size(ax) + size(x)),
                        size(gradient) / (1 + size(c) + size(px) + size(z)),
                        outside(program, z) / (1 + size(z)),
                        Math.abs(dot(s, z)) / (1 + Math.abs(solution.objective() - program.constant())))
                .max()
                .orElseThrow();
    }

    /** Farkas: z in the dual cone with Aᵀz = 0 and bᵀz = −1. */
    static double infeasibilityError(ConeProgram program, double[] z) {
        double stationarity = size(transposeTimes(program.a(), z, program.variables()));
        return stationarity + outside(program, z) + Math.abs(dot(program.b(), z) + 1);
    }

    /** A ray that stays feasible, with P·x = 0 and cᵀx = −1. */
    static double rayError(ConeProgram program, double[] x) {
        double[] s = Arrays.stream(times(program.a(), x)).map(value -> -value).toArray();
        return size(curvature(program, x))
                + outside(program, s)
                + size(Arrays.copyOf(s, program.equalities()))
                + Math.abs(dot(program.c(), x) + 1);
    }

    private static double outside(ConeProgram program, double[] v) {
        double worst = 0;
        int row = program.equalities();
        for (int k = 0; k < program.inequalities(); k++) {
            worst = Math.max(worst, -v[row++]);
        }
        for (int size : program.coneSizes()) {
            double[] tail = Arrays.copyOfRange(v, row + 1, row + size);
            worst = Math.max(worst, Math.sqrt(dot(tail, tail)) - v[row]);
            row += size;
        }
        return worst;
    }

    private static double[] curvature(ConeProgram program, double[] x) {
        SparseRows p = program.p();
        double[] px = new double[x.length];
        for (int i = 0; i < p.rows(); i++) {
            for (int k = p.start(i); k < p.start(i + 1); k++) {
                px[i] += p.value(k) * x[p.column(k)];
                px[p.column(k)] += p.column(k) == i ? 0 : p.value(k) * x[i];
            }
        }
        return px;
    }

    private static double[] times(SparseRows a, double[] x) {
        return IntStream.range(0, a.rows())
                .mapToDouble(i -> IntStream.range(a.start(i), a.start(i + 1))
                        .mapToDouble(k -> a.value(k) * x[a.column(k)])
                        .sum())
                .toArray();
    }

    private static double[] transposeTimes(SparseRows a, double[] z, int columns) {
        double[] result = new double[columns];
        for (int i = 0; i < a.rows(); i++) {
            for (int k = a.start(i); k < a.start(i + 1); k++) {
                result[a.column(k)] += a.value(k) * z[i];
            }
        }
        return result;
    }

    private static double dot(double[] u, double[] v) {
        return IntStream.range(0, u.length).mapToDouble(i -> u[i] * v[i]).sum();
    }

    private static double size(double[] v) {
        return Arrays.stream(v).map(Math::abs).max().orElse(0);
    }
}
