package org.feedertwin.flow.control;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.feedertwin.flow.Equilibrium;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.CapacitorControl;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Control;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceResponse;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.FleetResponse;
import org.feedertwin.network.Network;
import org.feedertwin.network.RegulatorControl;
import org.feedertwin.network.Setpoints;
import org.feedertwin.network.SwitchingState;
import org.jspecify.annotations.Nullable;

/**
 * A power flow in which regulators and capacitors follow their own controls.
 *
 * <p>Each round solves the power flow and lets every control look at it. Of those that want to act, only the ones with
 * the shortest delay do, which is how engineers make one regulator settle before the next. It ends when none wants to.
 * This is OpenDSS's static control mode. Instances are immutable and thread-safe.
 */
public final class ControlledFlow {
    private static final int MAX_ROUNDS = 200;
    private static final int MAX_TURNS = 10;

    /**
     * @param flow at the final positions, at which its {@link FlowResult#powerFlow()} stands too
     * @param settled false if the power flow diverged, or if the controls hunt
     * @param rounds how many times controls acted
     */
    public record Result(FlowResult flow, SwitchingState state, boolean settled, int rounds) {}

    private final PowerFlow flow;
    private final List<Control> free;
    private final double hour;

    public ControlledFlow(PowerFlow flow) {
        this(flow, flow.feeder().network().controls(), Double.NaN);
    }

    private ControlledFlow(PowerFlow flow, List<Control> free, double hour) {
        this.flow = flow;
        this.free = free;
        this.hour = hour;
    }

    /** With these positions applied, and kept whatever their controls want. */
    public ControlledFlow holding(SwitchingState held) {
        Network network = flow.feeder().network();
        Network moved = held.applyTo(network);
        List<Control> others =
                free.stream().filter(control -> !isHeld(control, held)).toList();
        return new ControlledFlow(moved.equals(network) ? flow : flow.withNetwork(moved), others, hour);
    }

    private static boolean isHeld(Control control, SwitchingState held) {
        return control instanceof RegulatorControl regulator
                ? held.taps().containsKey(regulator.transformer())
                : held.steps().containsKey(((CapacitorControl) control).capacitor());
    }

    /** Where the network stands before any control has acted. */
    public PowerFlow powerFlow() {
        return flow;
    }

    /** The same controls, from where they stand in another power flow of this feeder. */
    public ControlledFlow from(PowerFlow standing) {
        return new ControlledFlow(standing, free, hour);
    }

    /** The controls that are not held. */
    public List<Control> acting() {
        return free;
    }

    /** With the clocks of time-switched capacitors at this hour of the day, instead of the network file's. */
    public ControlledFlow atHour(double hourOfDay) {
        return new ControlledFlow(flow, free, hourOfDay);
    }

    public Result solve(Conditions conditions) {
        return solve(conditions, null, null);
    }

    public Result solve(Conditions conditions, Setpoints setpoints) {
        return solve(conditions, setpoints, null);
    }

    /** The arguments are those of {@link PowerFlow#solve(Conditions, Setpoints, FlowResult)}. */
    public Result solve(Conditions conditions, @Nullable Setpoints setpoints, @Nullable FlowResult start) {
        FlowResult result = flow.solve(conditions, setpoints, start);
        var plant = new Equipment(flow.feeder().network(), free);
        List<Relay> relays = free.stream().map(this::relay).toList();
        Set<List<Object>> visited = new HashSet<>();
        int rounds = 0;
        for (; result.converged(); rounds++) {
            List<Relay.Action> due = due(relays, plant, result);
            if (due.isEmpty()) {
                return new Result(result, SwitchingState.of(plant.network()), true, rounds);
            }
            List<Object> situation = List.of(
                    plant.positions(), relays.stream().map(Relay::memory).toList());
            if (rounds == MAX_ROUNDS || !visited.add(situation)) {
                break;
            }
            due.forEach(action -> action.effect().run());
            result = result.powerFlow().withNetwork(plant.network()).solve(conditions, setpoints, result);
        }
        return new Result(result, SwitchingState.of(plant.network()), false, rounds);
    }

    /** With no setpoints: inverters do as the network file says, along its curves where it has any. */
    public Result leftAlone(Conditions conditions) {
        List<Device> devices = flow.feeder().devices();
        if (devices.stream().allMatch(device -> device.preset() == null)) {
            return solve(conditions);
        }
        DeviceResponse response = new FleetResponse(flow.feeder())
                .under(
                        d -> devices.get(d).preset() == null
                                ? DeviceSettings.fixed(null, conditions.statedKvar(d))
                                : DeviceSettings.FREE,
                        conditions,
                        d -> 0);
        Equilibrium rest = settle(conditions, response, null);
        return new Result(rest.flow(), positions(rest.flow().powerFlow()), rest.settled(), 0);
    }

    /**
     * With devices that follow their voltage. They answer within seconds and taps within a minute, so the devices
     * settle at the present taps, then the controls act, and so on until they rest.
     */
    public Equilibrium settle(Conditions conditions, DeviceResponse response, @Nullable FlowResult start) {
        Equilibrium rest = Equilibrium.solve(flow, conditions, response, start);
        for (int turn = 0; turn < MAX_TURNS && !free.isEmpty() && rest.settled(); turn++) {
            PowerFlow standing = rest.flow().powerFlow();
            FlowResult moved =
                    from(standing).solve(conditions, rest.output(), rest.flow()).flow();
            if (!moved.converged() || positions(moved.powerFlow()).equals(positions(standing))) {
                break;
            }
            rest = Equilibrium.solve(moved.powerFlow(), conditions, response, moved);
        }
        return rest;
    }

    private static SwitchingState positions(PowerFlow flow) {
        return SwitchingState.of(flow.feeder().network());
    }

    private Relay relay(Control control) {
        return control instanceof RegulatorControl regulator
                ? new RegulatorRelay(regulator)
                : new CapacitorRelay((CapacitorControl) control, hour);
    }

    private static List<Relay.Action> due(List<Relay> relays, Equipment plant, FlowResult result) {
        List<Relay.Action> wanted = new ArrayList<>();
        relays.forEach(relay -> relay.sample(plant, result, wanted::add));
        double soonest =
                wanted.stream().mapToDouble(Relay.Action::delaySeconds).min().orElse(0);
        return wanted.stream()
                .filter(action -> action.delaySeconds() <= soonest)
                .toList();
    }
}
