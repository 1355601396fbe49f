package org.feedertwin.conic;

import java.util.Arrays;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Seeded programs that are built around a known answer. Each has equalities, inequalities and cones, of which some bind
 * and some do not. Rows, columns and the objective are each scaled by up to 10^±decades.
 */
final class RandomPrograms {
    /** A program and the value of its optimum. */
    record Known(ConeProgram program, double objective, double objectiveUnit) {}

    private final Random random;
    private final ProgramBuilder builder = new ProgramBuilder();
    private final double decades;
    private final double density;
    private final double[] x;
    private final double[] unit;
    /** The rows so far, weighted by their multipliers and summed. */
    private final double[] gradient;
    /** Where this is set, every row is made constant along it. */
    private double[] ray = {};

    RandomPrograms(long seed, int variables, double density, double decades) {
        random = new Random(new SplittableRandom(seed).nextLong());
        this.density = density;
        this.decades = decades;
        builder.variables(variables);
        x = random.doubles(variables, -1, 1).toArray();
        unit = new double[variables];
        Arrays.setAll(unit, j -> magnitude());
        gradient = new double[variables];
    }

    /** The linear cost balances the multipliers at x, which makes x optimal. */
    Known solvable() {
        addConstraints();
        double weight = magnitude();
        double objective = addSquares(weight);
        for (int j = 0; j < x.length; j++) {
            builder.cost(j, weight * gradient[j] * unit[j]);
            objective += gradient[j] * x[j];
        }
        return new Known(builder.build(), weight * objective, weight);
    }

    /** The weighted sum of the constraints can be no less than at x, and one more row asks that it be. */
    ConeProgram infeasible() {
        addConstraints();
        Affine sum = new Affine();
        for (int j = 0; j < x.length; j++) {
            sum.plus(j, gradient[j] * unit[j]).plus(-gradient[j] * x[j]);
            builder.cost(j, gradient[j] * unit[j]);
        }
        builder.atMost(sum, -0.1);
        return builder.build();
    }

    /** Feasible at x, and free to slide along a ray on which the cost falls. */
    ConeProgram unbounded() {
        ray = random.doubles(x.length, 0.5, 1).toArray();
        addConstraints();
        addSquares(1);
        IntStream.range(0, x.length).forEach(j -> builder.cost(j, -ray[j] * unit[j]));
        return builder.build();
    }

    private void addConstraints() {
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
            addCone(1 + random.nextInt(6));
        }
    }

    /** Half of the programs get none. Returns their sum at x. */
    private double addSquares(double weight) {
        double sum = 0;
        for (int k = random.nextBoolean() ? random.nextInt(x.length + 1) : 0; k > 0; k--) {
            double value = random.nextGaussian();
            builder.square(weight, row(value, -2 * value, 1));
            sum += value * value;
        }
        return sum;
    }

    /** A cone that is slack, binds on its boundary, or binds at its tip. */
    private void addCone(int components) {
        double[] tail = random.doubles(components, -1, 1).toArray();
        double norm = Math.sqrt(Arrays.stream(tail).map(value -> value * value).sum());
        int state = random.nextInt(3);
        double slack = state == 2 ? 0 : 1;
        double multiplier = state == 0 ? 0 : 0.1 + random.nextDouble();
        double head = state == 1 ? norm : norm + 0.5;
        double scale = magnitude();
        Affine[] rows = new Affine[components];
        Arrays.setAll(rows, i -> row(slack * tail[i], -multiplier * tail[i], scale));
        builder.cone(row(slack * head, multiplier * head, scale), rows);
    }

    /** A random expression with the given value at x. */
    private Affine row(double value, double multiplier, double scale) {
        double[] coefficients = new double[x.length];
        Arrays.setAll(coefficients, j -> random.nextDouble() < density ? random.nextGaussian() : 0);
        int certain = random.nextInt(x.length);
        coefficients[certain] = 0;
        double along = IntStream.range(0, ray.length)
                .mapToDouble(j -> coefficients[j] * ray[j])
                .sum();
        coefficients[certain] = ray.length == 0 ? random.nextGaussian() : -along / ray[certain];
        Affine row = Affine.constant(scale * value);
        for (int j = 0; j < x.length; j++) {
            if (coefficients[j] != 0) {
                row.plus(j, scale * coefficients[j] * unit[j]).plus(-scale * coefficients[j] * x[j]);
                gradient[j] += multiplier * coefficients[j];
            }
        }
        return row;
    }

    private double magnitude() {
        return Math.pow(10, decades * (2 * random.nextDouble() - 1));
    }
}
