package org.feedertwin.study.opf;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.feedertwin.network.Complex;
import org.feedertwin.study.branchflow.BranchFlowState;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBranch;

/**
 * Added load at which the paper's model is tight (its theorem 6).
 *
 * <p>A branch with a gap burns a power z·Δ that no flow accounts for. Taking half of that as load at each end, while ℓ
 * falls by Δ and S by z·Δ/2, changes no balance, voltage, angle or output. So Δ is the root of (ℓ − Δ)·u = |S − z·Δ/2|².
 * The cone of such a branch has no multiplier, so the new point is optimal too. A branch of negative resistance or
 * reactance gives negative load.
 *
 * @param addedLoadPu for each bus
 * @param gaps those that remain
 */
public record Tightening(List<Complex> addedLoadPu, RelaxationGaps gaps) {
    public Tightening {
        addedLoadPu = List.copyOf(addedLoadPu);
    }

    public Complex totalPu() {
        return addedLoadPu.stream().reduce(Complex.ZERO, Complex::plus);
    }

    static Tightening of(Grid grid, BranchFlowState state) {
        List<Complex> added = new ArrayList<>(Collections.nCopies(grid.buses().size(), Complex.ZERO));
        double[] remaining = new double[grid.branches().size()];
        for (int branch = 0; branch < remaining.length; branch++) {
            GridBranch given = grid.branches().get(branch);
            Complex z = given.impedance();
            Complex s = state.flow(branch);
            double u = state.squaredVoltageBehindTap(branch);
            double linear = u - z.conjugate().times(s).re();
            double gap = u * Math.max(0, state.currentGap(branch));
            double delta = 2 * gap / (linear + Math.sqrt(linear * linear + z.absSquared() * gap));
            Complex half = z.times(delta / 2);
            added.set(given.from(), added.get(given.from()).plus(half));
            added.set(given.to(), added.get(given.to()).plus(half));
            remaining[branch] =
                    state.squaredCurrent(branch) - delta - s.minus(half).absSquared() / u;
        }
        return new Tightening(added, RelaxationGaps.of(grid, branch -> remaining[branch]));
    }
}
