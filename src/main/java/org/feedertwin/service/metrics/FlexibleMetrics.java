package org.feedertwin.service.metrics;

import io.micrometer.core.instrument.Counter;
import java.util.List;
import java.util.Objects;
import org.feedertwin.network.Battery;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.twin.Outcome;
import org.feedertwin.twin.Outlook;
import org.feedertwin.twin.message.Command;

/** One feeder's metrics of batteries, chargers, and commanded regulators and capacitors. */
final class FlexibleMetrics {
    private static final double WATTS_PER_KW = 1000;
    private static final double JOULES_PER_KWH = 3.6e6;

    private record Totals(double batteryKw, double storedKwh, double chargerKw, double limitKw) {}

    private final Counter operations;
    private volatile Totals totals = new Totals(0, 0, 0, 0);
    private SwitchingState positions = SwitchingState.NONE;

    FlexibleMetrics(MeterGroup meters) {
        meters.gauge(
                "battery.output.watts",
                "Power that all batteries are expected to give; negative when they charge",
                () -> WATTS_PER_KW * totals.batteryKw);
        meters.gauge(
                "battery.stored.joules",
                "Energy in the batteries whose charge is known",
                () -> JOULES_PER_KWH * totals.storedKwh);
        meters.gauge(
                "charger.power.watts",
                "Power that all chargers are expected to draw",
                () -> WATTS_PER_KW * totals.chargerKw);
        meters.gauge(
                "charger.limit.watts", "The sum of the chargers' import limits", () -> WATTS_PER_KW * totals.limitKw);
        operations =
                meters.counter("switchgear.operations", "Steps of taps and capacitors from one command to the next");
    }

    void decided(Feeder feeder, Outcome outcome) {
        double batteryKw = 0;
        double storedKwh = 0;
        double chargerKw = 0;
        double limitKw = 0;
        List<Outlook.DevicePlan> plans = outcome.outlook().devices();
        for (int d = 0; d < Math.min(plans.size(), feeder.devices().size()); d++) {
            Device device = feeder.devices().get(d);
            Outlook.DevicePlan plan = plans.get(d);
            if (device.resource() instanceof Battery battery) {
                batteryKw += plan.producedKw();
                storedKwh += Objects.requireNonNullElse(plan.socPct(), 0.0) / 100 * battery.kwh();
            } else if (device.draws()) {
                chargerKw -= plan.producedKw();
                limitKw += Math.min(device.kva(), plan.command().settings().mostImportKw());
            }
        }
        totals = new Totals(batteryKw, storedKwh, chargerKw, limitKw);
        SwitchingState told = Command.positions(
                feeder.rules().commanded(),
                outcome.commands(),
                outcome.decision().validFrom());
        operations.increment(positions.operationsTo(told));
        positions = told;
    }
}
