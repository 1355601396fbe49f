package org.feedertwin.simulation;

import org.feedertwin.dispatch.DispatchRequest;
import org.feedertwin.dispatch.Dispatcher;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.network.Setpoints;
import org.feedertwin.simulation.plant.Circuit;
import org.feedertwin.simulation.plant.Injection;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.Order;
import org.feedertwin.simulation.plant.PlantSettings;

/** The optimum of each interval, found on the true plant in its true conditions. It needs no messages. */
final class HindsightRun implements PolicyRun {

    /** Regulators answer the setpoints, and the setpoints are then found again at the new taps. */
    private static final int MOST_ROUNDS = 6;

    private final Circuit circuit;
    private Dispatcher dispatcher;

    HindsightRun(Feeder feeder, PlantSettings plant) {
        circuit = new Circuit(feeder, plant);
        dispatcher = new Dispatcher(circuit.powerFlow());
    }

    @Override
    public IntervalResult run(Recording.Interval interval) {
        Conditions conditions = circuit.trueConditions(interval);
        DispatchRequest request = request(conditions);
        for (int round = 1; ; round++) {
            PowerFlow before = circuit.powerFlow();
            if (!before.equals(dispatcher.powerFlow())) {
                dispatcher = dispatcher.on(before);
            }
            Setpoints best = dispatcher.solve(request).setpoints();
            Circuit.Settled settled = circuit.settle(
                    interval.start(),
                    conditions,
                    (device, voltagePu) -> new Injection(best.pKw(device), best.qKvar(device)));
            if (circuit.powerFlow().equals(before) || round == MOST_ROUNDS) {
                return circuit.result(interval.start(), conditions, settled, device -> Order.FREE);
            }
        }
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
