package org.feedertwin.study.branchflow;

import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ConeSolution;
import org.feedertwin.conic.Constraint;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.network.Complex;
import org.feedertwin.study.grid.GridBranch;

/**
 * A branch's two nonlinear equations in one pass: their tangents, and their curvature made convex.
 *
 * <p>With ε = du / u, e = dS − S·ε and k = conj(z)·e / N, the tangents are {@code d(|S|²/u) = (|S|²·ε + 2 Re(conj(S)·e))
 * / u} and {@code d(arg N) = −Im k}. Weighted by their multipliers μ and η, the second differentials come to {@code
 * m·|k|² + 2η·Im k·(Re k − ε)}, where m = 2μ·|N|² / (u·|z|²). Raising m to at least 2|η|, and completing the square in
 * ε, leaves two squares. Little is lost: m is positive wherever losses cost something, and η is small without
 * congestion. So the passes converge almost as Newton's method does.
 */
final class BranchEquations {
    /** The multipliers of the current equation (μ) and the angle equation (η). */
    record Prices(double current, double angle) {
        static final Prices UNKNOWN = new Prices(0, 0);
    }

    private final ProgramBuilder program;
    private final Constraint currentEquation;
    private final Constraint angleEquation;
    private final Affine epsilon;
    private final Affine realK;
    private final Affine imaginaryK;
    private final double impedance;
    private final double mPerPrice;

    BranchEquations(BranchFlowModel model, int branch) {
        program = model.program();
        BranchFlowState origin = model.origin();
        GridBranch given = model.problem().grid().branches().get(branch);
        double u = origin.squaredVoltageBehindTap(branch);
        Complex s = origin.flow(branch);
        Complex n = origin.voltageProduct(branch);
        Affine relativeU = new Affine().plus(model.squaredVoltageBehindTap(branch), 1 / u);
        Affine realE = model.activeFlow(branch).plus(relativeU, -s.re());
        Affine imaginaryE = model.reactiveFlow(branch).plus(relativeU, -s.im());
        Complex kPerE = given.impedance().conjugate().over(n);
        epsilon = Affine.constant(-1).plus(relativeU, 1);
        realK = new Affine().plus(realE, kPerE.re()).plus(imaginaryE, -kPerE.im());
        imaginaryK = new Affine().plus(realE, kPerE.im()).plus(imaginaryE, kPerE.re());
        impedance = given.impedance().abs();
        mPerPrice = 2 * n.absSquared() / (u * impedance * impedance);
        currentEquation = program.equal(
                new Affine()
                        .plus(relativeU, s.absSquared() / u)
                        .plus(realE, 2 * s.re() / u)
                        .plus(imaginaryE, 2 * s.im() / u)
                        .plus(model.squaredCurrent(branch), -1),
                0);
        angleEquation = program.equal(model.angleAcross(branch).plus(imaginaryK, 1), given.shiftRad() + n.radians());
    }

    /** The damping acts as a price on the branch's apparent loss, and on moving its voltage. */
    void addCurvature(Prices prices, double damping) {
        double eta = prices.angle();
        double m = Math.max(mPerPrice * prices.current(), 2 * Math.abs(eta)) + mPerPrice * damping * impedance;
        double rest = m - eta * eta / m;
        program.square(m / 2, new Affine().plus(realK, 1).plus(imaginaryK, eta / m));
        program.square(rest / 2, new Affine().plus(imaginaryK, 1).plus(epsilon, -eta / rest));
        program.square(damping / 2, epsilon);
    }

    Prices prices(ConeSolution solution) {
        return new Prices(solution.dual(currentEquation), solution.dual(angleEquation));
    }
}
