package org.feedertwin.conic;

import java.util.Arrays;
import java.util.Random;

/** Seeded programs that are built around a known optimum. */
final class RandomPrograms {
    /** A program and the value of its optimum. */
    record Known(ConeProgram program, double objective) {}

    private final Random random;
    private final ProgramBuilder builder = new ProgramBuilder();
    private final double decades;
    private final double density;
    private final double[] x;
    private final double[] unit;
    private final double[] gradient;

    private RandomPrograms(long seed, int variables, double density, double decades) {
        random = new Random(seed);
        this.density = density;
        this.decades = decades;
        builder.variables(variables);
        x = random.doubles(variables, -1, 1).toArray();
        unit = new double[variables];
        Arrays.setAll(unit, j -> magnitude());
        gradient = new double[variables];
    }

    /** Rows, columns and the objective are each scaled by up to 10^±decades. */
    static Known solvable(long seed, int variables, double density, double decades) {
        return new RandomPrograms(seed, variables, density, decades).solvable();
    }

    private Known solvable() {
        int n = x.length;
        for (int k = random.nextInt(n / 2 + 1); k > 0; k--) {
            builder.equal(row(0, -random.nextGaussian(), magnitude()), 0);
        }
        for (int k = n + random.nextInt(n + 1); k > 0; k--) {
            boolean binds = random.nextInt(3) == 0;
            double size = 0.1 + random.nextDouble();
            builder.atLeast(row(binds ? 0 : size, binds ? size : 0, magnitude()), 0);
        }
        for (int k = random.nextInt(n / 2 + 2); k > 0; k--) {
            cone(1 + random.nextInt(6));
        }
        double weight = magnitude();
        double objective = 0;
        for (int k = random.nextBoolean() ? random.nextInt(n + 1) : 0; k > 0; k--) {
            double value = random.nextGaussian();
            builder.square(weight, row(value, -2 * value, 1));
            objective += value * value;
        }
        for (int j = 0; j < n; j++) {
            builder.cost(j, weight * gradient[j] * unit[j]);
            objective += gradient[j] * x[j];
        }
        return new Known(builder.build(), weight * objective);
    }

    /** A cone that is slack, binds on its boundary, or binds at its tip. */
    private void cone(int components) {
        double[] tail = random.doubles(components, -1, 1).toArray();
        double norm = Math.sqrt(Vectors.dot(tail, tail));
        int state = random.nextInt(3);
        double slack = state == 2 ? 0 : 1;
        double multiplier = state == 0 ? 0 : 0.1 + random.nextDouble();
        double head = state == 1 ? norm : norm + 0.5;
        double scale = magnitude();
        Affine[] rows = new Affine[components];
        Arrays.setAll(rows, i -> row(slack * tail[i], -multiplier * tail[i], scale));
        builder.cone(row(slack * head, multiplier * head, scale), rows);
    }

    /** A random expression with the given value at the optimum, whose multiplier the linear cost will balance. */
    private Affine row(double value, double multiplier, double scale) {
        Affine row = Affine.constant(scale * value);
        int certain = random.nextInt(x.length);
        for (int j = 0; j < x.length; j++) {
            if (j == certain || random.nextDouble() < density) {
                double coefficient = random.nextGaussian();
                row.plus(j, scale * coefficient * unit[j]).plus(-scale * coefficient * x[j]);
                gradient[j] += multiplier * coefficient;
            }
        }
        return row;
    }

    private double magnitude() {
        return Math.pow(10, decades * (2 * random.nextDouble() - 1));
    }
}
