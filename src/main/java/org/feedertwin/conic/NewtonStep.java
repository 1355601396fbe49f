package org.feedertwin.conic;

import java.util.Arrays;

/**
 * Mehrotra's predictor and corrector for the embedding of {@link Iterate}.
 *
 * <p>The predictor aims at zero residuals and zero complementarity. How far it can go sets the centring σ. The corrector
 * aims at σ times the residuals and at σ·μ, μ being the mean complementarity, and allows for the predictor's second-order
 * term. Where a few pairs would stop it short, it is recentred. Only the direction that is taken is refined.
 */
final class NewtonStep {
    /** The share of the way to the cones' boundary that a step takes. */
    private static final double STEP_SHARE = 0.99;
    /** The second-order term of a predictor shorter than this is scaled down, or the iterates could cycle. */
    private static final double TRUSTED_LENGTH = 0.3;
    /** A direction's error may be this share of what the step is to remove. */
    private static final double ERROR_SHARE = 1e-2;

    private static final double LEAST_ERROR = 1e-13;
    /** An error above both this and the residuals comes from unstable factors, not from the shift. */
    private static final double RUINOUS_ERROR = 1e-4;

    private static final int RECENTRINGS = 2;
    /** A step shorter than this is recentred, in the hope of going further by the reach, and at least by the gain. */
    private static final double LONG_ENOUGH = 0.9;

    private static final double REACH = 0.3;
    private static final double LEAST_GAIN = 0.02;

    private final ConeProgram program;
    private final int n;
    private final Cones cones;
    private final KktSystem kkt;
    private final NewtonSystem system;
    private final Iterate point;

    private final double[] diagonalResidual;
    private final double[] centring;
    private final double[] right;
    /** dx, and then dz in the diagonal frame. */
    private final double[] direction;

    private final double[] scaledDs;
    private final double[] scaledDz;
    private final double[] keptDirection;
    private final double[] keptCentring;
    private double excess;
    private double dTau;
    private double dKappa;

    NewtonStep(ConeProgram program, KktPattern pattern, Iterate point) {
        this.program = program;
        this.point = point;
        n = program.variables();
        cones = new Cones(program);
        kkt = new KktSystem(program, pattern);
        system = new NewtonSystem(program, kkt);
        int m = program.rows();
        diagonalResidual = new double[m];
        centring = new double[m];
        scaledDs = new double[m];
        scaledDz = new double[m];
        right = new double[n + m];
        direction = new double[n + m];
        keptDirection = new double[n + m];
        keptCentring = new double[m];
    }

    /** Starts from the least-squares solution of the optimality conditions, moved inside the cones. */
    boolean start() {
        if (!kkt.factor(cones)) {
            return false;
        }
        System.arraycopy(program.b, 0, scaledDs, 0, scaledDs.length);
        cones.toDiagonal(scaledDs);
        Arrays.setAll(right, i -> i < n ? -program.c[i] : scaledDs[i - n]);
        kkt.solve(right, direction);
        System.arraycopy(direction, 0, point.x, 0, n);
        System.arraycopy(direction, n, point.z, 0, point.z.length);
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
        if (!cones.scale(point.s, point.z)) {
            return 0;
        }
        do {
            if (!system.factor(point, cones)) {
                return 0;
            }
        } while (!findSoundDirection() && kkt.raiseShift());
        double length = Math.min(1, STEP_SHARE * longestStep());
        if (!(length > 0)) {
            return 0;
        }
        move(length);
        return length;
    }

    /**
     * Returns false if rounding has ruined the factors, so that the direction would undo the progress made. A lesser
     * error that refinement leaves comes from the shift, which brakes the way to a distant optimum and is lowered.
     */
    private boolean findSoundDirection() {
        double complementarity = point.tau * point.kappa;
        double mu = (Vectors.dot(point.s, point.z) + complementarity) / (cones.degree() + 1);
        System.arraycopy(point.primalResidual, 0, diagonalResidual, 0, diagonalResidual.length);
        cones.toDiagonal(diagonalResidual);

        System.arraycopy(cones.lambda, 0, centring, 0, centring.length);
        excess = complementarity;
        findDirection(1);
        double predicted = Math.min(1, longestStep());
        double sigma = (1 - predicted) * (1 - predicted) * (1 - predicted);
        double trust = Math.min(1, predicted / TRUSTED_LENGTH);

        Vectors.multiply(scaledDs, trust);
        cones.centring(scaledDs, scaledDz, sigma * mu, centring);
        excess = complementarity + trust * dTau * dKappa - sigma * mu;
        findDirection(1 - sigma);
        for (int round = 0; round < RECENTRINGS; round++) {
            if (!recentre(1 - sigma, sigma * mu)) {
                break;
            }
        }

        double residual = Math.max(Vectors.largest(point.primalResidual), Vectors.largest(point.dualResidual));
        double allowedError = Math.max(LEAST_ERROR * point.tau, ERROR_SHARE * Math.min(mu, residual));
        dTau = system.refine(right, gapSide(1 - sigma), direction, dTau, allowedError);
        completeDirection();
        if (!(system.error() <= Math.max(RUINOUS_ERROR * point.tau, residual))) {
            return false;
        }
        if (system.error() > allowedError) {
            kkt.lowerShift();
        }
        return true;
    }

    /** Gondzio's correction: pulls towards the target the pairs that a longer step would leave far from it. Says if it helped. */
    private boolean recentre(double share, double target) {
        double length = longestStep();
        if (!(length < LONG_ENOUGH)) {
            return false;
        }
        double keptDTau = dTau;
        System.arraycopy(direction, 0, keptDirection, 0, direction.length);
        System.arraycopy(centring, 0, keptCentring, 0, centring.length);
        cones.recentre(scaledDs, scaledDz, Math.min(1, length + REACH), target, centring);
        findDirection(share);
        if (longestStep() > length + LEAST_GAIN) {
            return true;
        }
        dTau = keptDTau;
        System.arraycopy(keptDirection, 0, direction, 0, direction.length);
        System.arraycopy(keptCentring, 0, centring, 0, centring.length);
        fillRight(share);
        return false;
    }

    /** The direction that removes a share of the residuals, {@link #centring} from λ, and {@link #excess} from τ·κ. */
    private void findDirection(double share) {
        fillRight(share);
        dTau = system.solve(right, gapSide(share), direction);
        completeDirection();
    }

    private void fillRight(double share) {
        for (int j = 0; j < n; j++) {
            right[j] = -share * point.dualResidual[j];
        }
        System.arraycopy(centring, 0, scaledDs, 0, centring.length);
        cones.scaledToDiagonal(scaledDs);
        Vectors.add(scaledDs, -share, diagonalResidual);
        System.arraycopy(scaledDs, 0, right, n, scaledDs.length);
    }

    private double gapSide(double share) {
        return share * point.gapResidual - excess / point.tau;
    }

    /** Finds dκ and the scaled ds and dz. */
    private void completeDirection() {
        dKappa = -(excess + point.kappa * dTau) / point.tau;
        System.arraycopy(direction, n, scaledDz, 0, scaledDz.length);
        cones.diagonalToScaled(scaledDz);
        for (int i = 0; i < scaledDs.length; i++) {
            scaledDs[i] = -centring[i] - scaledDz[i];
        }
    }

    private double longestStep() {
        double ofCones = Math.max(cones.reciprocalStep(scaledDs), cones.reciprocalStep(scaledDz));
        return 1 / Math.max(ofCones, Math.max(-dTau / point.tau, -dKappa / point.kappa));
    }

    private void move(double length) {
        Vectors.add(point.x, length, direction);
        System.arraycopy(direction, n, scaledDz, 0, scaledDz.length);
        cones.fromDiagonal(scaledDz);
        Vectors.add(point.z, length, scaledDz);
        cones.scaledToDiagonal(scaledDs);
        cones.fromDiagonal(scaledDs);
        Vectors.add(point.s, length, scaledDs);
        point.tau += length * dTau;
        point.kappa += length * dKappa;
    }
}
