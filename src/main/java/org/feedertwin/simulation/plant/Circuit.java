package org.feedertwin.simulation.plant;

import java.time.Instant;
import java.time.LocalTime;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.flow.Equilibrium;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceResponse;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.FleetResponse;
import org.feedertwin.network.Recording;
import org.feedertwin.network.Setpoints;
import org.feedertwin.network.SwitchPosition;
import org.feedertwin.network.Switchgear;
import org.feedertwin.network.SwitchingState;
import org.jspecify.annotations.Nullable;

/** The physical feeder at one instant. Its taps, capacitors and stored energy stay where the last one left them. */
public final class Circuit {

    /** Injections, and the power flow that agrees with them; that is null if there is no steady state. */
    public record Settled(Setpoints setpoints, @Nullable FlowResult flow) {

        /** What reaches the network, which is nothing from a device that has no supply. */
        Injection injection(int device) {
            return flow == null
                    ? new Injection(setpoints.pKw(device), setpoints.qKvar(device))
                    : new Injection(flow.deviceKw(device), flow.deviceKvar(device));
        }
    }

    private final Feeder feeder;
    private final FleetResponse fleet;
    private final Unrecorded unrecorded;
    private final double[] sensorErrors;
    private final Set<String> disobedient;
    final StoredEnergy stored;
    private SwitchingState held = SwitchingState.NONE;
    private int operations;
    private PowerFlow powerFlow;
    private @Nullable FlowResult last;

    public Circuit(Feeder model, PlantSettings settings) {
        var chance = new Chance(settings.seed());
        feeder = TrueFeeder.of(model, settings.physics(), chance);
        fleet = new FleetResponse(feeder);
        powerFlow = new PowerFlow(feeder);
        stored = new StoredEnergy(feeder.devices());
        unrecorded = new Unrecorded(feeder, settings.physics(), chance);
        sensorErrors = model.devices().stream()
                .mapToDouble(device ->
                        settings.metering().sensorError() * chance.normal(Chance.Purpose.SENSOR, device.id(), 0))
                .toArray();
        List<String> named = settings.disobedience().named();
        Stream<String> others =
                model.devices().stream().filter(Device::isPv).map(Device::id).filter(id -> !named.contains(id));
        disobedient = new HashSet<>(named);
        disobedient.addAll(chance.pick(settings.disobedience().drawn(), others, Chance.Purpose.DISOBEDIENT));
    }

    /** The power flow of the feeder as it truly is, at the present taps. */
    public PowerFlow powerFlow() {
        return powerFlow;
    }

    public boolean disobeys(Device device) {
        return disobedient.contains(device.id());
    }

    /** The share by which a device reads its voltage too high. */
    double sensorError(int device) {
        return sensorErrors[device];
    }

    /** What the devices do under these settings, each by its own sensor. */
    public DeviceResponse response(IntFunction<DeviceSettings> settings, Conditions conditions) {
        return fleet.under(settings, conditions, this::sensorError);
    }

    /** The recorded conditions, with what the records leave out. */
    public Conditions trueConditions(Recording.Interval interval) {
        return unrecorded.added(interval.start(), interval.conditions());
    }

    /** The regulators and capacitors from where they stand, at this time of day; empty if the feeder has none. */
    public Optional<ControlledFlow> controls(Instant time) {
        double hour = LocalTime.ofInstant(time, feeder.site().timezone()).toSecondOfDay() / 3600.0;
        return feeder.network().controls().isEmpty() && held.equals(SwitchingState.NONE)
                ? Optional.empty()
                : Optional.of(new ControlledFlow(powerFlow).atHour(hour).holding(held));
    }

    /** From now on these stand here, whatever their own controls want. One that is stuck stays where it is. */
    public void hold(Function<Switchgear.Unit, SwitchPosition> told) {
        held = feeder.rules().commanded().at(unit -> isStuck(unit) ? unit.in(positions()) : told.apply(unit));
    }

    public boolean isStuck(Switchgear.Unit unit) {
        return disobedient.contains(unit.name());
    }

    /** A battery's charge, or what a charger's car is owed. */
    public double storedKwh(int device) {
        return stored.kwh(device);
    }

    /** The operations of taps and capacitors since this was last asked. Finding their first positions counts for none. */
    int takeOperations() {
        int count = operations;
        operations = 0;
        return count;
    }

    /** For devices that each answer by themselves. */
    public Settled settle(Instant start, Conditions conditions, Behaviour behaviour) {
        return settleFleet(start, conditions, voltagesPu -> {
            List<Injection> each = IntStream.range(0, voltagesPu.length)
                    .mapToObj(d -> behaviour.of(d, voltagesPu[d]))
                    .toList();
            return Setpoints.of(
                    each.size(), d -> each.get(d).pKw(), d -> each.get(d).qKvar());
        });
    }

    Settled settleFleet(Instant start, Conditions conditions, DeviceResponse response) {
        Equilibrium rest =
                controls(start).orElseGet(() -> new ControlledFlow(powerFlow)).settle(conditions, response, last);
        if (last != null && !rest.flow().powerFlow().equals(powerFlow)) {
            operations += positions()
                    .operationsTo(
                            SwitchingState.of(rest.flow().powerFlow().feeder().network()));
        }
        powerFlow = rest.flow().powerFlow();
        last = rest.settled() ? rest.flow() : null;
        return new Settled(rest.output(), last);
    }

    public SwitchingState positions() {
        return SwitchingState.of(powerFlow.feeder().network());
    }

    /** Measures an interval of one settled step against the limits. */
    public IntervalResult result(Instant start, Conditions conditions, Settled settled, IntFunction<Order> orders) {
        var means = new IntervalMeans(powerFlow);
        means.add(conditions, settled, new LimitMeans.Sample(settled.flow()), 1);
        return means.result(start, this, orders, List.of());
    }
}
