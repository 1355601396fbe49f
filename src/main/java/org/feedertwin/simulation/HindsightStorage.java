package org.feedertwin.simulation;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.dispatch.Dispatcher;
import org.feedertwin.dispatch.Margins;
import org.feedertwin.dispatch.StoragePrices;
import org.feedertwin.dispatch.StorageSchedule;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.network.Battery;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.plant.Circuit;

/** The batteries' schedules for one who knows the recording. Each day is planned with the half day after it in view. */
final class HindsightStorage {
    private static final Duration KEPT = Duration.ofHours(24);
    private static final Duration IN_VIEW = Duration.ofHours(36);

    private final Circuit circuit;
    private final List<Integer> batteries;
    private final NavigableMap<Instant, StoragePrices> prices = new TreeMap<>();
    private final Map<Instant, double[]> plannedKw = new HashMap<>();

    HindsightStorage(Circuit circuit, Recording recording) {
        this.circuit = circuit;
        Feeder feeder = circuit.powerFlow().feeder();
        batteries = StoragePrices.batteries(feeder);
        if (batteries.isEmpty()) {
            return;
        }
        var dispatcher = new Dispatcher(circuit.powerFlow());
        try (Stream<Recording.Interval> intervals = recording.intervals()) {
            intervals.forEach(interval -> price(dispatcher, interval));
        }
    }

    /** Where no limit would be passed, only losses are at stake, and a step takes its interval's prices. */
    private void price(Dispatcher dispatcher, Recording.Interval interval) {
        Duration length = circuit.powerFlow()
                .feeder()
                .rules()
                .interval()
                .dividedBy(interval.steps().size());
        StoragePrices usual = StoragePrices.of(dispatcher, circuit.trueConditions(interval), Margins.NONE);
        prices.putAll(IntStream.range(0, interval.steps().size())
                .parallel()
                .mapToObj(k -> new Recording.Interval(
                        interval.start().plus(length.multipliedBy(k)),
                        interval.steps().get(k)))
                .collect(Collectors.toMap(Recording.Interval::start, step -> {
                    Conditions conditions = circuit.trueConditions(step);
                    boolean alike = interval.steps().size() == 1
                            || (passesNoLimit(conditions) && passesNoLimit(circuit.trueConditions(interval)));
                    return alike ? usual : StoragePrices.of(dispatcher, conditions, Margins.NONE);
                })));
    }

    private boolean passesNoLimit(Conditions conditions) {
        FlowResult alone =
                new ControlledFlow(circuit.powerFlow()).solve(conditions).flow();
        return alone.converged() && alone.violations(0).isEmpty();
    }

    /** What each device is set to in this step: the batteries their setpoints, and any other nothing. */
    IntFunction<DeviceSettings> during(Instant from, Instant until) {
        if (!batteries.isEmpty() && !plannedKw.containsKey(from)) {
            plan(from, Duration.between(from, until).toSeconds() / 3600.0);
        }
        return d -> batteries.contains(d)
                ? DeviceSettings.FREE.withSetpoint(Objects.requireNonNull(plannedKw.get(from))[batteries.indexOf(d)])
                : DeviceSettings.FREE;
    }

    private void plan(Instant from, double hours) {
        plannedKw.clear();
        SortedMap<Instant, StoragePrices> ahead = prices.subMap(from, from.plus(IN_VIEW));
        for (int b = 0; b < batteries.size(); b++) {
            int device = batteries.get(b);
            double[] kw = new StorageSchedule(
                            (Battery) circuit.powerFlow()
                                    .feeder()
                                    .devices()
                                    .get(device)
                                    .resource(),
                            b,
                            circuit.storedKwh(device),
                            List.copyOf(ahead.values()),
                            hours)
                    .powersKw();
            int t = 0;
            for (Instant step : ahead.headMap(from.plus(KEPT)).keySet()) {
                plannedKw.computeIfAbsent(step, first -> new double[batteries.size()])[b] = kw[t++];
            }
        }
    }
}
