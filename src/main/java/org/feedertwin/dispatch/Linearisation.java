package org.feedertwin.dispatch;

import java.util.List;
import java.util.function.IntFunction;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.flow.Sensitivity;

/** The network around one operating point, as a cone program holds it. The controls are the program's first variables. */
interface Linearisation {
    /** Adds any variables and equations of its own, and the curvature of the losses times {@code scale}. */
    void addTo(ProgramBuilder program, double scale);

    /** The change of a term, times a factor. */
    Affine change(Sensitivity.Term term, double factor);

    /**
     * The limits that are worth adding to a program before it is solved again.
     *
     * @param candidates the worst first, which is always chosen
     * @param growth the term by which a limit's excess grows
     * @param included how many limits the program has
     */
    List<Integer> choose(List<Integer> candidates, IntFunction<Sensitivity.Term> growth, int included);

    static double[][] scaled(double[][] matrix, double factor) {
        double[][] copy = new double[matrix.length][matrix.length];
        for (int i = 0; i < copy.length; i++) {
            for (int j = 0; j < copy.length; j++) {
                copy[i][j] = matrix[i][j] * factor;
            }
        }
        return copy;
    }
}
