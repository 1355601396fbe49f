package org.feedertwin.simulation;

import org.feedertwin.dispatch.DispatchRequest;
import org.feedertwin.dispatch.Dispatcher;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.network.Setpoints;
import org.feedertwin.simulation.plant.Circuit;
import org.feedertwin.simulation.plant.Injection;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.Order;
import org.feedertwin.simulation.plant.PlantSettings;

/** The optimum of each interval, found on the true plant in its true conditions, with its regulators acting. It needs no messages. */
final class HindsightRun implements PolicyRun {

    private final Circuit circuit;
    private Dispatcher dispatcher;

    HindsightRun(Feeder feeder, PlantSettings plant) {
        circuit = new Circuit(feeder, plant);
        dispatcher = new Dispatcher(circuit.powerFlow());
    }

    @Override
    public IntervalResult run(Recording.Interval interval) {
        Conditions conditions = circuit.trueConditions(interval);
        if (!circuit.powerFlow().equals(dispatcher.powerFlow())) {
            dispatcher = dispatcher.on(circuit.powerFlow());
        }
        DispatchRequest request = request(conditions);
        Setpoints best = circuit.controls(interval.start())
                .map(controls -> dispatcher.solveWithControls(request, controls))
                .orElseGet(() -> dispatcher.solve(request))
                .setpoints();
        Circuit.Settled settled = circuit.settle(
                interval.start(),
                conditions,
                (device, voltagePu) -> new Injection(best.pKw(device), best.qKvar(device)));
        return circuit.result(interval.start(), conditions, settled, device -> Order.FREE);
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
