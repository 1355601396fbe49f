package org.feedertwin.network;

/**
 * The voltage models of loads, as OpenDSS defines them. Each holds within a band. Above it a load is an impedance;
 * below it, its current falls in a straight line to that of its rated impedance, so that a power flow converges.
 */
public sealed interface LoadResponse extends VoltageResponse {
    /** @param lowPu below this, the load is its rated impedance */
    record Band(double lowPu, double minPu, double maxPu) {
        boolean holds(double v) {
            return v > lowPu && v > minPu && v <= maxPu;
        }

        double constantPower(double v) {
            return holds(v) ? 1 : v <= lowPu || v <= minPu ? below(v, 1 / minPu) : v * v / (maxPu * maxPu);
        }

        double constantCurrent(double v) {
            return holds(v) ? v : v <= lowPu || v <= minPu ? below(v, 1) : v * v / maxPu;
        }

        private double below(double v, double currentAtMin) {
            return v <= lowPu ? v * v : v * (lowPu + (currentAtMin - lowPu) * (v - lowPu) / (minPu - lowPu));
        }
    }

    /** Powers that follow the voltage raised to an exponent: models 1 (0, 0), 3 (0, 2) and 4. */
    record Exponential(Band band, double activeExponent, double reactiveExponent) implements LoadResponse {
        @Override
        public double activeFactor(double voltagePu) {
            return factor(voltagePu, activeExponent);
        }

        @Override
        public double reactiveFactor(double voltagePu) {
            return factor(voltagePu, reactiveExponent);
        }

        @Override
        public boolean jumps() {
            return activeExponent != 0 || reactiveExponent != 0;
        }

        private double factor(double v, double exponent) {
            return exponent != 0 && band.holds(v) ? Math.pow(v, exponent) : band.constantPower(v);
        }
    }

    /** The parts of a power that are constant impedance, constant current and constant power. */
    record Shares(double impedance, double current, double power) {
        public static final Shares IMPEDANCE = new Shares(1, 0, 0);
        public static final Shares CURRENT = new Shares(0, 1, 0);
    }

    /**
     * A mixture: models 2, 5 and 8.
     *
     * @param cutoffPu the voltage at which the load drops out, smoothly; zero if it never does
     */
    record Zip(Band band, Shares active, Shares reactive, double cutoffPu) implements LoadResponse {
        private static final double CUTOFF_STEEPNESS = 500;

        @Override
        public double activeFactor(double voltagePu) {
            return factor(voltagePu, active);
        }

        @Override
        public double reactiveFactor(double voltagePu) {
            return factor(voltagePu, reactive);
        }

        @Override
        public boolean jumps() {
            return false;
        }

        private double factor(double v, Shares shares) {
            if (v <= band.lowPu) {
                return v * v;
            }
            double mixed = shares.impedance * v * v
                    + shares.current * band.constantCurrent(v)
                    + shares.power * band.constantPower(v);
            return cutoffPu > 0 ? mixed * (1 + Math.tanh(CUTOFF_STEEPNESS * (v - cutoffPu))) / 2 : mixed;
        }
    }

    /** Constant active power, with reactive power that is constant (model 6) or a reactance (model 7). */
    record FixedReactive(Band band, boolean reactance) implements LoadResponse {
        @Override
        public double activeFactor(double voltagePu) {
            double edgePu = voltagePu <= band.lowPu ? 1 : voltagePu <= band.minPu ? band.minPu : band.maxPu;
            return band.holds(voltagePu) ? 1 : voltagePu * voltagePu / (edgePu * edgePu);
        }

        @Override
        public double reactiveFactor(double voltagePu) {
            return band.holds(voltagePu) && !reactance ? 1 : voltagePu * voltagePu;
        }

        @Override
        public boolean jumps() {
            return !reactance;
        }
    }
}
