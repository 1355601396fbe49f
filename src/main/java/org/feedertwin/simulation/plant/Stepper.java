package org.feedertwin.simulation.plant;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.feedertwin.flow.VoltagePoint;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.DeviceResponse;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;

/**
 * Runs a circuit through an interval at the recording's own step, and takes the means on which limits are judged. Those
 * are over windows that are aligned to the hour, or over the interval itself where the recording is no finer.
 */
public final class Stepper {

    /** As in EN 50160. */
    public static final Duration DEFAULT_WINDOW = Duration.ofMinutes(10);

    /** Says what the devices do in one step. */
    @FunctionalInterface
    public interface Controller {
        DeviceResponse during(Instant from, Instant until, Conditions conditions);
    }

    /** Sees each step once it has settled. */
    @FunctionalInterface
    interface Observer {
        void step(Conditions conditions, Circuit.Settled settled, double share);
    }

    private final Circuit circuit;
    private final Feeder feeder;
    private final Duration window;
    private final List<List<VoltagePoint>> customers;
    private final NavigableMap<Instant, LimitMeans> open = new TreeMap<>();

    /** @param window must divide an hour */
    public Stepper(Circuit circuit, Duration window) {
        this.circuit = circuit;
        this.window = window;
        feeder = circuit.powerFlow().feeder();
        Map<String, List<VoltagePoint>> byBus =
                circuit.powerFlow().voltagePoints().stream().collect(Collectors.groupingBy(VoltagePoint::bus));
        customers = feeder.network().loads().stream()
                .map(load -> byBus.getOrDefault(load.connection().bus(), List.of()).stream()
                        .filter(point -> load.connection().pairs().stream()
                                .anyMatch(pair -> pair.from() == point.from() || pair.to() == point.from()))
                        .toList())
                .toList();
    }

    /** @param orders what each device had been told, for the record */
    public IntervalResult run(Recording.Interval interval, Controller controller, IntFunction<Order> orders) {
        return run(interval, controller, orders, (conditions, settled, share) -> {});
    }

    IntervalResult run(
            Recording.Interval interval, Controller controller, IntFunction<Order> orders, Observer observer) {
        int count = interval.steps().size();
        Duration length = feeder.rules().interval().dividedBy(count);
        double hours = length.toSeconds() / 3600.0;
        var means = new IntervalMeans(circuit.powerFlow());
        open.headMap(windowAt(interval.start())).clear();
        for (int k = 0; k < count; k++) {
            Instant from = interval.start().plus(length.multipliedBy(k));
            Instant until = from.plus(length);
            Conditions recorded = circuit.trueConditions(
                    new Recording.Interval(from, interval.steps().get(k)));
            Conditions conditions = circuit.stored.reach(recorded, hours);
            Circuit.Settled settled = circuit.settleFleet(from, conditions, controller.during(from, until, conditions));
            circuit.stored.advance(recorded, settled, hours);
            var sample = new LimitMeans.Sample(settled.flow());
            means.add(recorded, settled, sample, 1.0 / count);
            observer.step(conditions, settled, 1.0 / count);
            if (count > 1) {
                addToWindows(sample, from, until);
            }
        }
        List<IntervalResult.Window> windows = count == 1
                ? List.of(window(interval.start(), length, means.limits))
                : open.entrySet().stream()
                        .map(entry -> window(entry.getKey(), window, entry.getValue()))
                        .toList();
        return means.result(interval.start(), circuit, orders, windows);
    }

    private IntervalResult.Window window(Instant start, Duration length, LimitMeans means) {
        return new IntervalResult.Window(start, length, means.state(), means.customers(customers));
    }

    private void addToWindows(LimitMeans.Sample sample, Instant from, Instant until) {
        for (Instant start = windowAt(from); start.isBefore(until); start = start.plus(window)) {
            Duration overlap = Duration.between(
                    Collections.max(List.of(start, from)), Collections.min(List.of(start.plus(window), until)));
            open.computeIfAbsent(start, first -> new LimitMeans(circuit.powerFlow()))
                    .add(sample, (double) overlap.toMillis());
        }
    }

    private Instant windowAt(Instant time) {
        long local = time.getEpochSecond()
                + feeder.site().timezone().getRules().getOffset(time).getTotalSeconds();
        return Instant.ofEpochSecond(time.getEpochSecond() - Math.floorMod(local, window.toSeconds()));
    }
}
