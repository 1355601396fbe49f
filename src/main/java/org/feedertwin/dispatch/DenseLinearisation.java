package org.feedertwin.dispatch;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.Convex;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.flow.Sensitivity;

/**
 * For small fleets: the controls are the only variables, and each limit is one dense row. The curvature is that of the
 * exact Lagrangian, made convex, so the passes converge as Newton's method does.
 */
final class DenseLinearisation implements Linearisation {
    private static final int BATCH = 24;

    private final Controls controls;
    private final Sensitivity sensitivity;
    private final int[] variables;
    private final double[][] curvatureKw;

    DenseLinearisation(Controls controls, Sensitivity sensitivity, Multipliers multipliers) {
        this.controls = controls;
        this.sensitivity = sensitivity;
        variables = IntStream.range(0, controls.free.length).toArray();
        double[][] exact = sensitivity.curvature(multipliers.terms(), controls.free);
        for (int i = 0; i < exact.length; i++) {
            for (int j = 0; j < exact.length; j++) {
                exact[i][j] *= controls.units[i] * controls.units[j];
            }
        }
        for (Sensitivity.Term turn : multipliers.turns(sensitivity.result())) {
            double[] row = row(turn, 1);
            for (int i = 0; i < row.length; i++) {
                for (int j = 0; j < row.length; j++) {
                    exact[i][j] += row[i] * row[j];
                }
            }
        }
        curvatureKw = Convex.part(exact);
    }

    @Override
    public void addTo(ProgramBuilder program, double scale) {
        program.quadratic(variables, Linearisation.scaled(curvatureKw, scale));
    }

    @Override
    public Affine change(Sensitivity.Term term, double factor) {
        return Affine.of(variables, row(term, factor));
    }

    @Override
    public int batch() {
        return BATCH;
    }

    private double[] row(Sensitivity.Term term, double factor) {
        Sensitivity.Gradient gradient = sensitivity.of(List.of(term));
        double[] row = new double[variables.length];
        Arrays.setAll(row, c -> gradient.perControl(controls.free[c]) * controls.units[c] * factor);
        return row;
    }
}
