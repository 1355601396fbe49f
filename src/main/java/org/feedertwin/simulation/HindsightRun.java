package org.feedertwin.simulation;

import java.time.Instant;
import org.feedertwin.dispatch.DispatchRequest;
import org.feedertwin.dispatch.Dispatcher;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.DeviceResponse;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.network.Setpoints;
import org.feedertwin.simulation.plant.Circuit;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.Order;
import org.feedertwin.simulation.plant.Stepper;

/** The optimum of each step, found on the true plant in its true conditions, with its regulators acting. It needs no messages. */
final class HindsightRun implements PolicyRun {

    private final Circuit circuit;
    private final Stepper stepper;
    private Dispatcher dispatcher;

    HindsightRun(Feeder feeder, ReplaySettings settings) {
        circuit = new Circuit(feeder, settings.plant());
        stepper = new Stepper(circuit, settings.window());
        dispatcher = new Dispatcher(circuit.powerFlow());
    }

    @Override
    public IntervalResult run(Recording.Interval interval) {
        return stepper.run(interval, (from, until, conditions) -> optimum(from, conditions), device -> Order.FREE);
    }

    private DeviceResponse optimum(Instant time, Conditions conditions) {
        if (!circuit.powerFlow().equals(dispatcher.powerFlow())) {
            dispatcher = dispatcher.on(circuit.powerFlow());
        }
        DispatchRequest request = request(conditions);
        Setpoints best = circuit.controls(time)
                .map(controls -> dispatcher.solveWithControls(request, controls))
                .orElseGet(() -> dispatcher.solve(request))
                .setpoints();
        return voltagesPu -> best;
    }

    private DispatchRequest request(Conditions conditions) {
        Feeder feeder = circuit.powerFlow().feeder();
        DispatchRequest.Builder request = DispatchRequest.builder(feeder, conditions);
        for (int i = 0; i < feeder.devices().size(); i++) {
            if (circuit.disobeys(feeder.devices().get(i))) {
                request.pin(i, conditions.availableKw(i), 0);
            }
        }
        return request.build();
    }
}
