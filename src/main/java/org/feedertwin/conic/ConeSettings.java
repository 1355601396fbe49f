package org.feedertwin.conic;

import java.time.Duration;
import java.util.Optional;

/**
 * When the solver stops.
 *
 * @param tolerance of the residuals and the duality gap, relative to their terms or to 1 if those are smaller
 * @param timeLimit for one solve; without one, the answer depends on the program alone
 */
public record ConeSettings(double tolerance, int maxIterations, Optional<Duration> timeLimit) {
    public static final ConeSettings DEFAULT = new ConeSettings(1e-8, 150, Optional.empty());

    public ConeSettings {
        if (!(tolerance > 0 && tolerance < 1)) {
            throw new IllegalArgumentException("the tolerance must be between 0 and 1, not " + tolerance);
        }
        if (maxIterations < 0) {
            throw new IllegalArgumentException("the iteration limit cannot be " + maxIterations);
        }
    }

    public ConeSettings withTolerance(double value) {
        return new ConeSettings(value, maxIterations, timeLimit);
    }

    public ConeSettings withMaxIterations(int value) {
        return new ConeSettings(tolerance, value, timeLimit);
    }

    public ConeSettings withTimeLimit(Duration value) {
        return new ConeSettings(tolerance, maxIterations, Optional.of(value));
    }

    /** What {@link ConeStatus#NEARLY_SOLVED} promises. */
    public double looseTolerance() {
        return Math.max(tolerance, 1e-5);
    }
}
