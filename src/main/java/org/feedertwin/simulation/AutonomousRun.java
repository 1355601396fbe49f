package org.feedertwin.simulation;

import java.util.List;
import java.util.function.Function;
import org.feedertwin.network.Curve;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.plant.Circuit;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.Order;
import org.feedertwin.simulation.plant.Stepper;

/** Devices that act on their own settings and need no messages. */
final class AutonomousRun implements PolicyRun {

    private final List<DeviceSettings> settings;
    private final Circuit circuit;
    private final Stepper stepper;

    AutonomousRun(Feeder feeder, ReplaySettings replay, Function<Device, DeviceSettings> setting) {
        settings = feeder.devices().stream().map(setting).toList();
        circuit = new Circuit(feeder, replay.plant());
        stepper = new Stepper(circuit, replay.window());
    }

    /** IEEE 1547's default curves for category B: volt-var with a dead band, and volt-watt. What has no panels is idle. */
    static DeviceSettings standardCurves(Device device) {
        double kvar = 0.44 * device.solarKw();
        return DeviceSettings.FREE.withCurves(
                Curve.of(1.06, device.solarKw(), 1.10, 0.2 * device.solarKw()),
                Curve.of(0.92, kvar, 0.98, 0, 1.02, 0, 1.08, -kvar));
    }

    @Override
    public IntervalResult run(Recording.Interval interval) {
        return stepper.run(
                interval,
                (from, until, conditions) -> circuit.response(settings::get, conditions),
                device -> Order.FREE);
    }
}
