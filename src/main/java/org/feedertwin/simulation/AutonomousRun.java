package org.feedertwin.simulation;

import java.util.List;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.plant.Circuit;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.Order;
import org.feedertwin.simulation.plant.PlantSettings;

/** Inverters that act on their own settings and need no messages. SVCs are idle. */
final class AutonomousRun implements PolicyRun {

    /** An inverter's setting, as the order that it gives itself at a voltage. */
    @FunctionalInterface
    interface Setting {
        Order at(Device inverter, double voltagePu);
    }

    static final Setting UNLIMITED = (inverter, voltagePu) -> Order.FREE;

    /** IEEE 1547's default curves for category B: volt-var with a dead band, and volt-watt. */
    static final Setting VOLT_VAR_WATT = (inverter, voltagePu) -> new Order(
            inverter.kva() * (1 - 0.8 * ramp(voltagePu, 1.06, 1.10)),
            0.44 * inverter.kva() * (ramp(voltagePu, 0.98, 0.92) - ramp(voltagePu, 1.02, 1.08)),
            false);

    private final List<Device> devices;
    private final Circuit circuit;
    private final Setting setting;

    AutonomousRun(Feeder feeder, PlantSettings plant, Setting setting) {
        devices = feeder.devices();
        circuit = new Circuit(feeder, plant);
        this.setting = setting;
    }

    static Setting limitedTo(double shareOfRating) {
        return (inverter, voltagePu) -> new Order(shareOfRating * inverter.kva(), 0, false);
    }

    /** From 0 at {@code from} to 1 at {@code to}, and level beyond. */
    private static double ramp(double voltagePu, double from, double to) {
        return Math.max(0, Math.min(1, (voltagePu - from) / (to - from)));
    }

    @Override
    public IntervalResult run(Recording.Interval interval) {
        Conditions conditions = circuit.trueConditions(interval);
        Circuit.Settled settled = circuit.settle(interval.start(), conditions, (number, voltagePu) -> {
            Device device = devices.get(number);
            Order order = device.isPv() ? setting.at(device, voltagePu) : Order.FREE;
            return order.obeyedBy(device, conditions.availableKw(number), voltagePu);
        });
        return circuit.result(interval.start(), conditions, settled, device -> Order.FREE);
    }
}
