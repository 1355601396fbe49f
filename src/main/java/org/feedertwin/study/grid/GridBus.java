package org.feedertwin.study.grid;

import org.feedertwin.network.Complex;

/**
 * A bus of a {@link Grid}.
 *
 * @param baseKv line to line
 * @param shunt the admittance to ground
 * @param voltagePu the setpoint where the voltage is held, else where a power flow starts
 */
public record GridBus(
        String name,
        Role role,
        double baseKv,
        Complex load,
        Complex shunt,
        double voltagePu,
        double angleRad,
        Range limitsPu) {

    /** What a power flow is given at the bus. */
    public enum Role {
        /** Active and reactive power. */
        LOAD,
        /** Active power and the voltage's magnitude. */
        HELD,
        /** The voltage's magnitude and angle. */
        SLACK
    }

    public boolean holdsVoltage() {
        return role != Role.LOAD;
    }

    public GridBus withLoad(Complex changed) {
        return new GridBus(name, role, baseKv, changed, shunt, voltagePu, angleRad, limitsPu);
    }

    public GridBus withVoltage(double magnitudePu, double radians) {
        return new GridBus(name, role, baseKv, load, shunt, magnitudePu, radians, limitsPu);
    }

    public GridBus withLimits(Range changed) {
        return new GridBus(name, role, baseKv, load, shunt, voltagePu, angleRad, changed);
    }
}
