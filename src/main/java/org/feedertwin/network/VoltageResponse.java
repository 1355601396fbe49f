package org.feedertwin.network;

/** How a load's or generator's power depends on the voltage across it, as factors on its stated power. */
public interface VoltageResponse {
    VoltageResponse CONSTANT_POWER = new ConstantPower();

    double activeFactor(double voltagePu);

    double reactiveFactor(double voltagePu);

    /** Whether the power jumps at some voltage, so that a power flow may have several solutions close together. */
    boolean jumps();

    /** The same power at every voltage. */
    record ConstantPower() implements VoltageResponse {
        @Override
        public double activeFactor(double voltagePu) {
            return 1;
        }

        @Override
        public double reactiveFactor(double voltagePu) {
            return 1;
        }

        @Override
        public boolean jumps() {
            return false;
        }
    }
}
