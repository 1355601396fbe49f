package org.feedertwin.conic;

/**
 * Mehrotra's predictor and corrector for the embedding of {@link Iterate}.
 *
 * <p>Each direction is the solution of {@link KktSystem} for the residuals, plus dτ times its solution for (−c, b); the
 * gap's equation gives dτ. The predictor aims at zero complementarity. How far it can go sets the centring σ, and the
 * corrector aims at σ·μ with the predictor's second-order term, μ being the mean complementarity.
 */
final class NewtonStep {
    /** The share of the way to the cones' boundary that a step takes. */
    private static final double STEP_SHARE = 0.99;

    private final ConeProgram program;
    private final Cones cones;
    private final KktSystem system;
    private final Iterate point;

    private final double[] xPerTau;
    private final double[] zPerTau;
    private final double[] gapSlope;
    private final double[] diagonalB;
    private final double[] diagonalResidual;
    private final double[] centring;
    private double gapPerTau;

    private final double[] dx;
    /** In the diagonal frame. */
    private final double[] dz;

    private final double[] scaledDs;
    private final double[] scaledDz;
    private double dTau;
    private double dKappa;

    NewtonStep(ConeProgram program, KktPattern pattern, Iterate point) {
        this.program = program;
        this.point = point;
        cones = new Cones(program);
        system = new KktSystem(program, pattern);
        int n = program.variables();
        int m = program.rows();
        xPerTau = new double[n];
        gapSlope = new double[n];
        dx = new double[n];
        zPerTau = new double[m];
        diagonalB = new double[m];
        diagonalResidual = new double[m];
        centring = new double[m];
        dz = new double[m];
        scaledDs = new double[m];
        scaledDz = new double[m];
    }

    /** Starts from the least-squares solution of the optimality conditions, moved inside the cones. */
    boolean start() {
        if (!system.factor(cones)) {
            return false;
        }
        solveForTau(1e-6);
        System.arraycopy(xPerTau, 0, point.x, 0, xPerTau.length);
        System.arraycopy(zPerTau, 0, point.z, 0, zPerTau.length);
        cones.fromDiagonal(point.z);
        for (int i = program.equalities(); i < point.s.length; i++) {
            point.s[i] = -point.z[i];
        }
        cones.shiftInside(point.s);
        cones.shiftInside(point.z);
        return true;
    }

    /** Moves the iterate, whose residuals must be up to date, and returns the step's length: 0 if none is possible. */
    double take() {
        if (!cones.scale(point.s, point.z) || !system.factor(cones)) {
            return 0;
        }
        double complementarity = point.tau * point.kappa;
        double mu = (Vectors.dot(point.s, point.z) + complementarity) / (cones.degree() + 1);
        double allowedError = 1e-11;
        solveForTau(allowedError);
        prepareGapEquation();
        System.arraycopy(point.primalResidual, 0, diagonalResidual, 0, dz.length);
        cones.toDiagonal(diagonalResidual);

        System.arraycopy(cones.lambda, 0, centring, 0, dz.length);
        findDirection(1, complementarity, allowedError);
        double shortfall = 1 - Math.min(1, longestStep());
        double sigma = shortfall * shortfall * shortfall;

        cones.centring(scaledDs, scaledDz, sigma * mu, centring);
        findDirection(1 - sigma, complementarity + dTau * dKappa - sigma * mu, allowedError);
        double length = Math.min(1, STEP_SHARE * longestStep());
        if (!(length > 0)) {
            return 0;
        }
        move(length);
        return length;
    }

    private void solveForTau(double allowedError) {
        System.arraycopy(program.b, 0, diagonalB, 0, dz.length);
        cones.toDiagonal(diagonalB);
        System.arraycopy(diagonalB, 0, zPerTau, 0, dz.length);
        for (int j = 0; j < dx.length; j++) {
            xPerTau[j] = -program.c[j];
        }
        system.solve(xPerTau, zPerTau, allowedError);
    }

    private void prepareGapEquation() {
        for (int j = 0; j < dx.length; j++) {
            gapSlope[j] = program.c[j] + 2 * point.px[j] / point.tau;
        }
        gapPerTau = (point.kappa + point.xPx / point.tau) / point.tau
                - Vectors.dot(gapSlope, xPerTau)
                - Vectors.dot(diagonalB, zPerTau);
    }

    /** The direction that removes a share of the residuals, {@link #centring} from λ, and the given excess from τ·κ. */
    private void findDirection(double share, double excess, double allowedError) {
        for (int j = 0; j < dx.length; j++) {
            dx[j] = -share * point.dualResidual[j];
        }
        System.arraycopy(centring, 0, dz, 0, dz.length);
        cones.scaledToDiagonal(dz);
        Vectors.add(dz, -share, diagonalResidual);
        system.solve(dx, dz, allowedError);
        dTau = (share * point.gapResidual - excess / point.tau + Vectors.dot(gapSlope, dx) + Vectors.dot(diagonalB, dz))
                / gapPerTau;
        dKappa = -(excess + point.kappa * dTau) / point.tau;
        Vectors.add(dx, dTau, xPerTau);
        Vectors.add(dz, dTau, zPerTau);
        System.arraycopy(dz, 0, scaledDz, 0, dz.length);
        cones.diagonalToScaled(scaledDz);
        for (int i = 0; i < dz.length; i++) {
            scaledDs[i] = -centring[i] - scaledDz[i];
        }
    }

    private double longestStep() {
        double ofCones = Math.max(cones.reciprocalStep(scaledDs), cones.reciprocalStep(scaledDz));
        return 1 / Math.max(ofCones, Math.max(-dTau / point.tau, -dKappa / point.kappa));
    }

    private void move(double length) {
        cones.fromDiagonal(dz);
        cones.scaledToDiagonal(scaledDs);
        cones.fromDiagonal(scaledDs);
        Vectors.add(point.x, length, dx);
        Vectors.add(point.z, length, dz);
        Vectors.add(point.s, length, scaledDs);
        point.tau += length * dTau;
        point.kappa += length * dKappa;
    }
}
