package org.feedertwin.network;

/**
 * The outputs that a resource can give: leastKw ≤ p ≤ mostKw, |q| ≤ kvar, and p² + q² ≤ kva².
 *
 * @param followsVoltage whether {@code kvar} holds at one per unit, and varies with the square of the voltage
 */
public record Capability(double leastKw, double mostKw, double kvar, boolean followsVoltage, double kva) {

    /** The most reactive power of either sign at this mean voltage of its phases. */
    public double kvarAt(double voltagePu) {
        return followsVoltage ? kvar * voltagePu * voltagePu : kvar;
    }

    /** The active power nearest to {@code pKw} that fits beside a reactive output. */
    public double kwBeside(double pKw, double qKvar) {
        double roomKw = Math.sqrt(Math.max(0, kva * kva - qKvar * qKvar));
        return Math.max(Math.max(leastKw, -roomKw), Math.min(Math.min(pKw, mostKw), roomKw)) + 0.0;
    }

    /** What it gives when asked for these powers. Reactive power has priority. */
    public DeviceOutput nearest(double pKw, double qKvar, double voltagePu) {
        double most = kvarAt(voltagePu);
        double q = Math.max(-most, Math.min(most, qKvar));
        return new DeviceOutput(kwBeside(pKw, q), q);
    }
}
