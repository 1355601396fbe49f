package org.feedertwin.conic;

/** A solver's answer: the values x and the multipliers z, which at an optimum satisfy P·x + c + Aᵀz = 0. */
public final class ConeSolution {
    private final ConeProgram program;
    private final ConeStatus status;
    private final double[] x;
    private final double[] z;
    private final int iterations;

    private ConeSolution(ConeProgram program, ConeStatus status, double[] x, double[] z, int iterations) {
        this.program = program;
        this.status = status;
        this.x = x;
        this.z = z;
        this.iterations = iterations;
    }

    /** An answer with one value for each variable of the program and one multiplier for each row. */
    public static ConeSolution of(ConeProgram program, ConeStatus status, double[] x, double[] z, int iterations) {
        if (x.length != program.variables() || z.length != program.rows()) {
            throw new IllegalArgumentException("the answer does not have the program's size");
        }
        return new ConeSolution(program, status, x.clone(), z.clone(), iterations);
    }

    public ConeStatus status() {
        return status;
    }

    /** Whether the values are an optimum, to the full or the loose tolerance. */
    public boolean isSolved() {
        return status == ConeStatus.SOLVED || status == ConeStatus.NEARLY_SOLVED;
    }

    public int iterations() {
        return iterations;
    }

    public double value(int variable) {
        return x[variable];
    }

    public double value(Affine expression) {
        return expression.valueAt(x);
    }

    public double[] values() {
        return x.clone();
    }

    /**
     * For an inequality or a cone, how fast the objective falls as the limit is loosened, which is never negative. For
     * an equality, how fast it falls as the right-hand side rises.
     */
    public double dual(Constraint constraint) {
        return dual(constraint, 0);
    }

    /** The multiplier of one row of a cone: 0 is its limit, and its components follow. */
    public double dual(Constraint constraint, int row) {
        return z[constraint.row(program, row)];
    }

    /** The multipliers of all the program's rows. */
    public double[] duals() {
        return z.clone();
    }

    /** The objective at the values: +∞ for an infeasible program and −∞ for an unbounded one. */
    public double objective() {
        return unlessCertificate(program.objectiveAt(x));
    }

    /** The dual's objective, which bounds the optimum from below once the program is solved. */
    public double dualObjective() {
        return unlessCertificate(program.constant() - 0.5 * program.curvatureAt(x) - Vectors.dot(program.b, z));
    }

    private double unlessCertificate(double value) {
        return switch (status) {
            case INFEASIBLE -> Double.POSITIVE_INFINITY;
            case UNBOUNDED -> Double.NEGATIVE_INFINITY;
            default -> value;
        };
    }

    @Override
    public String toString() {
        return status + " after " + iterations + " iterations, objective " + objective();
    }
}
