package org.feedertwin.service.metrics;

import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.twin.Outcome;
import org.feedertwin.twin.Outlook;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Command;
import org.jspecify.annotations.Nullable;

/** Metrics for each device of a feeder. They multiply the number of series, and so are made only on request. */
final class DeviceMetrics {

    private record Values(double limitKw, double qKvar, double availableKw, double producedKw, boolean disobedient) {
        static final Values NONE = new Values(0, 0, 0, 0, false);
    }

    private final MeterRegistry registry;
    private final String feeder;
    private final List<MeterGroup> groups = new ArrayList<>();
    private final Map<String, Values> values = new ConcurrentHashMap<>();

    DeviceMetrics(MeterRegistry registry, String feeder) {
        this.registry = registry;
        this.feeder = feeder;
    }

    void serving(Feeder model) {
        remove();
        values.keySet().retainAll(model.devices().stream().map(Device::id).collect(Collectors.toSet()));
        for (Device device : model.devices()) {
            var meters = new MeterGroup(registry, "feeder", feeder, "device", device.id());
            Supplier<Values> now = () -> values.getOrDefault(device.id(), Values.NONE);
            meters.gauge(
                    "device.output.vars",
                    "Reactive power commanded of the device; positive when injected",
                    () -> 1000 * now.get().qKvar);
            meters.gauge(
                    "device.disobedient",
                    "1 while the device does not follow its commands",
                    () -> now.get().disobedient ? 1 : 0);
            if (device.isPv()) {
                meters.gauge("device.limit.watts", "The inverter's commanded limit", () -> 1000 * now.get().limitKw);
                meters.gauge(
                        "device.available.watts",
                        "Power expected to be available to the inverter",
                        () -> 1000 * now.get().availableKw);
                meters.gauge(
                        "device.produced.watts",
                        "Power that the inverter is expected to produce",
                        () -> 1000 * now.get().producedKw);
            }
            groups.add(meters);
        }
    }

    void decided(Outcome outcome) {
        Set<@Nullable String> disobedient = outcome.decision().alarms().stream()
                .filter(alarm -> alarm.kind() == Alarm.Kind.DISOBEDIENT_DEVICE)
                .map(Alarm::subject)
                .collect(Collectors.toSet());
        for (Outlook.DevicePlan plan : outcome.outlook().devices()) {
            Command command = plan.command();
            values.put(
                    command.device(),
                    new Values(
                            Objects.requireNonNullElse(command.pLimitKw(), 0.0),
                            plan.qKvar(),
                            plan.availableKw(),
                            plan.producedKw(),
                            disobedient.contains(command.device())));
        }
    }

    void remove() {
        groups.forEach(MeterGroup::remove);
        groups.clear();
    }
}
