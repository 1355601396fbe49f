package org.feedertwin.twin.estimate;

import java.time.Instant;
import java.time.LocalTime;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Setpoints;
import org.feedertwin.network.SwitchingState;
import org.jspecify.annotations.Nullable;

/** The network in one interval: its power flow where the interval finds it, with its regulators and capacitors acting. */
public final class Grid {
    private final PowerFlow standing;

    /** Null where nothing moves by itself. */
    private final @Nullable ControlledFlow controlled;

    public Grid(PowerFlow standing, LocalTime time) {
        this(
                standing,
                standing.feeder().network().controls().isEmpty()
                        ? null
                        : new ControlledFlow(standing).atHour(time.toSecondOfDay() / 3600.0));
    }

    private Grid(PowerFlow standing, @Nullable ControlledFlow controlled) {
        this.standing = standing;
        this.controlled = controlled;
    }

    public static Grid at(PowerFlow standing, Instant start) {
        return new Grid(
                standing, LocalTime.ofInstant(start, standing.feeder().site().timezone()));
    }

    public PowerFlow standing() {
        return standing;
    }

    /** With the controls of these elements kept still, because they have said where they were. */
    Grid holding(SwitchingState reported) {
        return controlled == null ? this : new Grid(standing, controlled.holding(reported));
    }

    public FlowResult solve(Conditions conditions, Setpoints output, @Nullable FlowResult near) {
        return controlled == null
                ? standing.solve(conditions, output, near)
                : controlled.solve(conditions, output, near).flow();
    }

    /** Where the controls left the network in one of its solutions. */
    SwitchingState positions(FlowResult solved) {
        return controlled == null
                ? SwitchingState.NONE
                : SwitchingState.of(solved.powerFlow().feeder().network());
    }
}
