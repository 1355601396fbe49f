package org.feedertwin.benchmark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ConeProgram;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.conic.SparseRows;

/**
 * Rewrites a quadratic objective as cones, for a solver that takes only a linear one. Each group of variables that P
 * couples is factorised as RᵀR, and gets a variable t ≥ ½‖Rx‖². New variables and rows come after the program's own.
 */
final class Epigraph {
    /** A pivot below this share of its diagonal entry is one of a semidefinite matrix's zeros. */
    private static final double ZERO_PIVOT = 1e-13;

    private Epigraph() {}

    static ConeProgram of(ConeProgram program) {
        ProgramBuilder builder = new ProgramBuilder();
        builder.variables(program.variables());
        double[] c = program.c();
        IntStream.range(0, c.length).forEach(j -> builder.cost(j, c[j]));
        double[] b = program.b();
        int row = 0;
        for (; row < program.equalities(); row++) {
            builder.equal(row(program.a(), row, 1), b[row]);
        }
        for (int k = 0; k < program.inequalities(); k++, row++) {
            builder.atMost(row(program.a(), row, 1), b[row]);
        }
        for (int size : program.coneSizes()) {
            Affine[] slacks = IntStream.range(row, row + size)
                    .mapToObj(i -> row(program.a(), i, -1).plus(b[i]))
                    .toArray(Affine[]::new);
            builder.cone(slacks[0], Arrays.copyOfRange(slacks, 1, size));
            row += size;
        }
        for (int[] group : groups(program.p())) {
            Affine[] root = root(program.p(), group);
            if (root.length > 0) {
                int t = builder.variable();
                builder.cost(t, 1);
                builder.rotatedCone(Affine.of(t, 2), Affine.constant(1), root);
            }
        }
        return builder.build();
    }

    private static Affine row(SparseRows matrix, int row, double factor) {
        Affine expression = new Affine();
        for (int k = matrix.start(row); k < matrix.start(row + 1); k++) {
            if (matrix.value(k) != 0) {
                expression.plus(matrix.column(k), factor * matrix.value(k));
            }
        }
        return expression;
    }

    /** The connected components of P's graph, each ascending. */
    private static List<int[]> groups(SparseRows p) {
        int[] parent = IntStream.range(0, p.rows()).toArray();
        for (int i = 0; i < p.rows(); i++) {
            for (int k = p.start(i); k < p.start(i + 1); k++) {
                parent[leader(parent, p.column(k))] = leader(parent, i);
            }
        }
        return IntStream.range(0, p.rows())
                .boxed()
                .collect(Collectors.groupingBy(i -> leader(parent, i)))
                .values()
                .stream()
                .map(group -> group.stream().mapToInt(Integer::intValue).toArray())
                .toList();
    }

    private static int leader(int[] parent, int node) {
        int at = node;
        while (parent[at] != at) {
            parent[at] = parent[parent[at]];
            at = parent[at];
        }
        return at;
    }

    /** The rows of R, by Cholesky's method. */
    private static Affine[] root(SparseRows p, int[] group) {
        double[][] upper = new double[group.length][group.length];
        for (int i = 0; i < group.length; i++) {
            for (int k = p.start(group[i]); k < p.start(group[i] + 1); k++) {
                upper[Arrays.binarySearch(group, p.column(k))][i] = p.value(k);
            }
        }
        double[] diagonal =
                IntStream.range(0, group.length).mapToDouble(i -> upper[i][i]).toArray();
        List<Affine> rows = new ArrayList<>();
        for (int i = 0; i < group.length; i++) {
            double[] pivotRow = upper[i];
            if (pivotRow[i] > ZERO_PIVOT * diagonal[i]) {
                Affine row = new Affine();
                for (int j = i; j < group.length; j++) {
                    if (pivotRow[j] != 0) {
                        row.plus(group[j], pivotRow[j] / Math.sqrt(pivotRow[i]));
                        double factor = pivotRow[j] / pivotRow[i];
                        for (int k = j; j > i && k < group.length; k++) {
                            upper[j][k] -= factor * pivotRow[k];
                        }
                    }
                }
                rows.add(row);
            }
        }
        return rows.toArray(Affine[]::new);
    }
}
