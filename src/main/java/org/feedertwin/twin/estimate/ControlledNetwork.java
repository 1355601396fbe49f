package org.feedertwin.twin.estimate;

import java.time.Instant;
import java.time.LocalTime;
import org.feedertwin.flow.Equilibrium;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.DeviceResponse;
import org.feedertwin.network.SwitchingState;
import org.jspecify.annotations.Nullable;

/** The network in one interval: its power flow where the interval finds it, with its regulators and capacitors acting. */
public final class ControlledNetwork {
    private final PowerFlow standing;

    /** Null where nothing moves by itself. */
    private final @Nullable ControlledFlow controlled;

    public ControlledNetwork(PowerFlow standing, LocalTime time) {
        this(
                standing,
                standing.feeder().network().controls().isEmpty()
                        ? null
                        : new ControlledFlow(standing).atHour(time.toSecondOfDay() / 3600.0));
    }

    private ControlledNetwork(PowerFlow standing, @Nullable ControlledFlow controlled) {
        this.standing = standing;
        this.controlled = controlled;
    }

    public static ControlledNetwork at(PowerFlow standing, Instant start) {
        return new ControlledNetwork(
                standing, LocalTime.ofInstant(start, standing.feeder().site().timezone()));
    }

    public PowerFlow standing() {
        return standing;
    }

    /** With the controls of these elements kept still, because they are commanded or have said where they were. */
    public ControlledNetwork holding(SwitchingState positions) {
        return controlled == null ? this : new ControlledNetwork(standing, controlled.holding(positions));
    }

    /** The regulators and capacitors that act by themselves. */
    public ControlledFlow controls() {
        return controlled == null ? new ControlledFlow(standing) : controlled;
    }

    /** With its controls starting from where they stand in one of its solutions. */
    public ControlledNetwork from(FlowResult solved) {
        return controlled == null ? this : new ControlledNetwork(standing, controlled.from(solved.powerFlow()));
    }

    /** With the devices following their voltages. */
    public Equilibrium settle(Conditions conditions, DeviceResponse response, @Nullable FlowResult near) {
        return controlled == null
                ? Equilibrium.solve(standing, conditions, response, near)
                : controlled.settle(conditions, response, near);
    }

    /** Where the controls left the network in one of its solutions. */
    SwitchingState positions(FlowResult solved) {
        return controlled == null
                ? SwitchingState.NONE
                : SwitchingState.of(solved.powerFlow().feeder().network());
    }
}
