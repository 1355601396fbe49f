package org.feedertwin.conic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Collects the variables, objective and constraints of a {@link ConeProgram}. Variables are numbered from 0 in the order
 * in which they are made. A coefficient of zero keeps its place, so that programs built alike share a pattern.
 */
public final class ProgramBuilder {
    private final Rows equalities = new Rows();
    private final Rows inequalities = new Rows();
    private final Rows coneRows = new Rows();
    private final List<Integer> coneSizes = new ArrayList<>();
    private final Triplets quadratic = new Triplets();
    private final Affine linear = new Affine();
    private final Affine scratch = new Affine();
    private int variables;

    /** A new free variable. */
    public int variable() {
        return variables++;
    }

    /** A new variable between bounds, either of which may be infinite. */
    public int variable(double lower, double upper) {
        int variable = variable();
        bound(variable, lower, upper);
        return variable;
    }

    /** The first of {@code count} new free variables. */
    public int variables(int count) {
        variables += count;
        return variables - count;
    }

    public void bound(int variable, double lower, double upper) {
        if (lower == upper) {
            equal(scratch.clear().plus(variable, 1), lower);
            return;
        }
        if (lower != Double.NEGATIVE_INFINITY) {
            atLeast(scratch.clear().plus(variable, 1), lower);
        }
        if (upper != Double.POSITIVE_INFINITY) {
            atMost(scratch.clear().plus(variable, 1), upper);
        }
    }

    /** Adds a linear term to the objective. */
    public void cost(int variable, double coefficient) {
        linear.plus(known(variable), finite(coefficient));
    }

    public void cost(Affine expression) {
        for (int k = 0; k < expression.size(); k++) {
            cost(expression.column(k), expression.coefficient(k));
        }
        constantCost(expression.constant());
    }

    public void constantCost(double value) {
        linear.plus(finite(value));
    }

    /** Adds to P[i][j], and to P[j][i] if that is another entry. The objective has ½·xᵀPx, which must be convex. */
    public void quadratic(int i, int j, double value) {
        quadratic.add(Math.max(known(i), known(j)), Math.min(i, j), finite(value));
    }

    /** Adds a symmetric block to P, over distinct variables. Only its lower triangle is read. */
    public void quadratic(int[] columns, double[][] block) {
        for (int i = 0; i < columns.length; i++) {
            for (int j = 0; j <= i; j++) {
                quadratic(columns[i], columns[j], block[i][j]);
            }
        }
    }

    /** Adds weight·expression² to the objective. */
    public void square(double weight, Affine expression) {
        if (weight < 0) {
            throw new IllegalArgumentException("a square with the weight " + weight + " is not convex");
        }
        for (int i = 0; i < expression.size(); i++) {
            double slope = 2 * weight * expression.coefficient(i);
            for (int j = 0; j <= i; j++) {
                int times = j != i && expression.column(j) == expression.column(i) ? 2 : 1;
                quadratic(expression.column(i), expression.column(j), times * slope * expression.coefficient(j));
            }
            cost(expression.column(i), slope * expression.constant());
        }
        constantCost(weight * expression.constant() * expression.constant());
    }

    public Constraint equal(Affine expression, double value) {
        return new Constraint(Constraint.Kind.EQUALITY, equalities.add(expression, 1, value), 1);
    }

    public Constraint equal(int[] columns, double[] values, double value) {
        return equal(scratch.clear().plus(columns, values), value);
    }

    public Constraint atMost(Affine expression, double limit) {
        return new Constraint(Constraint.Kind.INEQUALITY, inequalities.add(expression, 1, limit), 1);
    }

    public Constraint atMost(int[] columns, double[] values, double limit) {
        return atMost(scratch.clear().plus(columns, values), limit);
    }

    public Constraint atLeast(Affine expression, double limit) {
        return new Constraint(Constraint.Kind.INEQUALITY, inequalities.add(expression, -1, limit), 1);
    }

    public Constraint atLeast(int[] columns, double[] values, double limit) {
        return atLeast(scratch.clear().plus(columns, values), limit);
    }

    /** The Euclidean norm of the components is at most the limit. */
    public Constraint cone(Affine limit, Affine... components) {
        if (components.length == 0) {
            return atLeast(limit, 0);
        }
        int first = coneRows.add(limit, -1, 0);
        for (Affine component : components) {
            coneRows.add(component, -1, 0);
        }
        coneSizes.add(1 + components.length);
        return new Constraint(Constraint.Kind.CONE, first, 1 + components.length);
    }

    /**
     * The squares of the components sum to at most u·v, and u and v are not negative. Its rows are those of the cone
     * with the limit (u + v)/2 and the components (u − v)/2 and then those given.
     */
    public Constraint rotatedCone(Affine u, Affine v, Affine... components) {
        int first = coneRows.add(scratch.clear().plus(u, 0.5).plus(v, 0.5), -1, 0);
        coneRows.add(scratch.clear().plus(u, 0.5).plus(v, -0.5), -1, 0);
        for (Affine component : components) {
            coneRows.add(component, -1, 0);
        }
        coneSizes.add(2 + components.length);
        return new Constraint(Constraint.Kind.CONE, first, 2 + components.length);
    }

    /** The program so far. The builder can go on, and its constraints hold for every later program too. */
    public ConeProgram build() {
        double[] c = new double[variables];
        for (int k = 0; k < linear.size(); k++) {
            c[linear.column(k)] += linear.coefficient(k);
        }
        int[] heights = {equalities.count, inequalities.count, coneRows.count};
        double[] b = new double[heights[0] + heights[1] + heights[2]];
        System.arraycopy(equalities.sides, 0, b, 0, heights[0]);
        System.arraycopy(inequalities.sides, 0, b, heights[0], heights[1]);
        System.arraycopy(coneRows.sides, 0, b, heights[0] + heights[1], heights[2]);
        int[] coneStarts = new int[coneSizes.size() + 1];
        coneStarts[0] = heights[0] + heights[1];
        for (int k = 0; k < coneSizes.size(); k++) {
            coneStarts[k + 1] = coneStarts[k] + coneSizes.get(k);
        }
        return new ConeProgram(
                Triplets.stack(variables, new int[] {variables}, quadratic),
                c,
                linear.constant(),
                Triplets.stack(variables, heights, equalities.entries, inequalities.entries, coneRows.entries),
                b,
                heights[0],
                coneStarts);
    }

    private int known(int variable) {
        if (variable < 0 || variable >= variables) {
            throw new IllegalArgumentException("there is no variable " + variable + " among " + variables);
        }
        return variable;
    }

    private static double finite(double value) {
        if (!Double.isFinite(value)) {
            throw new IllegalArgumentException("a cone program cannot hold the number " + value);
        }
        return value;
    }

    /** The rows of one kind, as a·x + s = b. */
    private final class Rows {
        private final Triplets entries = new Triplets();
        private double[] sides = new double[16];
        private int count;

        /** Adds the row whose slack s is sign·(side − expression). */
        int add(Affine expression, double sign, double side) {
            if (count == sides.length) {
                sides = Arrays.copyOf(sides, 2 * count);
            }
            sides[count] = finite(sign * (side - expression.constant()));
            for (int k = 0; k < expression.size(); k++) {
                entries.add(count, known(expression.column(k)), finite(sign * expression.coefficient(k)));
            }
            return count++;
        }
    }
}
