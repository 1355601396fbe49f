package org.feedertwin.twin.plan;

import java.util.Set;

/** What the planner chooses for a device. Each has the same meaning whichever lever carries it. */
public enum DesignVariable {
    /** The most active power: its site's export limit, or else its own limit, which is the top of volt-watt too. */
    CAP,
    /** Where volt-watt begins to fall. */
    VOLT_WATT_START,
    /** The fixed reactive power, which is the level of volt-var between its slopes too. */
    REACTIVE,
    /** Where volt-var begins to absorb more. */
    VOLT_VAR_START,
    /** How much of its remaining reactive power volt-var injects at a low voltage. */
    SUPPORT,
    /** A battery's setpoint, or the negative of a charger's import limit. */
    ACTIVE;

    public static final Set<DesignVariable> ALL = Set.of(values());
    public static final Set<DesignVariable> OF_ACTIVE_POWER = Set.of(CAP, VOLT_WATT_START, ACTIVE);
    public static final Set<DesignVariable> OF_REACTIVE_POWER = Set.of(REACTIVE, VOLT_VAR_START, SUPPORT);
}
