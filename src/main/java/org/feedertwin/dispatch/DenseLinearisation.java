package org.feedertwin.dispatch;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.Convex;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.conic.Vectors;
import org.feedertwin.flow.ControlResponse;
import org.feedertwin.flow.Sensitivity;

/**
 * For small fleets: the controls are the only variables, and each limit is one dense row. The curvature is that of the
 * exact Lagrangian, made convex, so the passes converge as Newton's method does.
 */
final class DenseLinearisation implements Linearisation {
    private static final int BATCH = 24;

    /** Rows at a greater cosine than this, as of neighbours on one cable, mostly hold if the worst of them does. */
    private static final double PARALLEL = 0.999;

    /** A program with this many limits is likely to need them all, as when they cannot be held. */
    private static final int CROWDED = 2 * BATCH;

    private final Controls controls;
    private final ControlResponse response;
    private final int[] variables;
    private final double[][] curvatureKw;

    DenseLinearisation(Controls controls, Sensitivity sensitivity, Multipliers multipliers) {
        this.controls = controls;
        response = sensitivity.toControls(controls.free);
        variables = IntStream.range(0, controls.free.length).toArray();
        double[][] exact = response.curvature(multipliers.terms());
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
    public List<Integer> choose(List<Integer> candidates, IntFunction<Sensitivity.Term> growth, int included) {
        if (included >= CROWDED) {
            return candidates.stream().limit(included).toList();
        }
        List<Integer> chosen = new ArrayList<>();
        List<double[]> rows = new ArrayList<>();
        for (int k = 0; k < candidates.size() && chosen.size() < Math.max(BATCH, included); k++) {
            double[] row = row(growth.apply(candidates.get(k)), 1);
            double size = Math.sqrt(Vectors.dot(row, row));
            if (rows.stream().noneMatch(unit -> Vectors.dot(unit, row) > PARALLEL * size)) {
                Arrays.setAll(row, c -> row[c] / size);
                rows.add(row);
                chosen.add(candidates.get(k));
            }
        }
        return chosen;
    }

    private double[] row(Sensitivity.Term term, double factor) {
        double[] row = response.slopes(term);
        Arrays.setAll(row, c -> row[c] * controls.units[c] * factor);
        return row;
    }
}
