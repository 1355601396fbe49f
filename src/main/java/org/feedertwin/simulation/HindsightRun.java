package org.feedertwin.simulation;

import java.time.Instant;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import org.feedertwin.dispatch.Dispatch;
import org.feedertwin.dispatch.DispatchRequest;
import org.feedertwin.dispatch.Dispatcher;
import org.feedertwin.dispatch.PositionSearch;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.network.Setpoints;
import org.feedertwin.network.Switchgear;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.simulation.plant.Circuit;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.Order;
import org.feedertwin.simulation.plant.Stepper;

/**
 * The optimum of each step, found on the true plant in its true conditions. It needs no messages. Commanded regulators and
 * capacitors are moved as an interval begins, or when a limit cannot be held without them; the others follow their own controls.
 */
final class HindsightRun implements PolicyRun {
    private static final int MOST_POSITIONS = 30;

    private final Feeder feeder;
    private final Circuit circuit;
    private final Stepper stepper;
    private final Dispatcher dispatcher;
    private final HindsightStorage storage;
    private final Map<Switchgear.Unit, Integer> operationsToday = new HashMap<>();
    private LocalDate today = LocalDate.MIN;

    HindsightRun(Feeder feeder, Recording recording, ReplaySettings settings) {
        this.feeder = feeder;
        circuit = new Circuit(feeder, settings.plant());
        stepper = new Stepper(circuit, settings.window());
        dispatcher = new Dispatcher(circuit.powerFlow());
        storage = new HindsightStorage(circuit, recording);
    }

    @Override
    public IntervalResult run(Recording.Interval interval) {
        return stepper.run(
                interval,
                (from, until, conditions) -> {
                    Setpoints best = optimum(
                            from, request(storage.during(from, until), conditions), from.equals(interval.start()));

                    return voltagesPu -> best;
                },
                device -> Order.FREE);
    }

    private Setpoints optimum(Instant time, DispatchRequest request, boolean opensInterval) {
        ControlledFlow controls = circuit.controls(time).orElseGet(() -> new ControlledFlow(circuit.powerFlow()));
        Dispatch standing = dispatcher.solveWithControls(request, controls);
        Switchgear switchgear = feeder.rules().commanded();
        if (switchgear.units().isEmpty()
                || !(opensInterval || !standing.violations().isEmpty())) {
            return standing.setpoints();
        }
        LocalDate day = LocalDate.ofInstant(time, feeder.site().timezone());
        if (!day.equals(today)) {
            today = day;
            operationsToday.clear();
        }
        PowerFlow settled = standing.flow().powerFlow();
        PositionSearch.Choice choice = PositionSearch.best(
                dispatcher,
                controls.from(settled),
                List.of(new PositionSearch.Case(request, 1)),
                new PositionSearch.Effort(
                        switchgear.operationKwh()
                                * 3600
                                / feeder.rules().interval().toSeconds(),
                        unit -> circuit.isStuck(unit)
                                ? 0
                                : switchgear.dailyOperations() - operationsToday.getOrDefault(unit, 0),
                        MOST_POSITIONS));
        SwitchingState before = SwitchingState.of(settled.feeder().network());
        switchgear
                .units()
                .forEach(
                        unit -> operationsToday.merge(unit, unit.operations(before, choice.positions()), Integer::sum));
        circuit.hold(unit -> unit.in(choice.positions()));
        return choice.dispatches().get(0).setpoints();
    }

    private DispatchRequest request(IntFunction<DeviceSettings> settings, Conditions conditions) {
        List<Device> devices = feeder.devices();
        DispatchRequest.Builder request = DispatchRequest.builder(feeder, conditions);
        Setpoints own = circuit.response(
                        d -> circuit.disobeys(devices.get(d)) ? DeviceSettings.FREE : settings.apply(d), conditions)
                .at(DoubleStream.generate(() -> 1).limit(devices.size()).toArray());
        for (int d = 0; d < devices.size(); d++) {
            if (circuit.disobeys(devices.get(d))) {
                request.pin(d, devices.get(d).isPv() ? conditions.availableKw(d) : own.pKw(d), 0);
            } else if (devices.get(d).type() == Device.Type.BATTERY) {
                request.activePower(d, own.pKw(d));
            }
        }
        return request.build();
    }
}
