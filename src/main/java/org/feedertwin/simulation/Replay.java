package org.feedertwin.simulation;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.plant.IntervalResult;
import org.jspecify.annotations.Nullable;

/**
 * Runs a recording under several policies. The recording is read once, a batch of intervals at a time; the policies work
 * through each batch in parallel and share nothing, so memory is bounded and the results do not depend on the threads.
 */
public final class Replay {

    /** Sees each interval, in time order and on the thread that runs the replay. */
    @FunctionalInterface
    public interface Observer {
        /** @param results one for each policy, in the settings' order */
        void interval(Map<Policy, IntervalResult> results);
    }

    /** Large feeders take smaller batches, which keeps progress reports frequent. */
    private static final int DEVICE_INTERVALS_PER_BATCH = 2000;

    private static final int LARGEST_BATCH = 48;

    private final Feeder feeder;
    private final Recording recording;
    private final ReplaySettings settings;

    public Replay(Feeder feeder, Recording recording, ReplaySettings settings) {
        this.feeder = feeder;
        this.recording = recording;
        this.settings = settings;
    }

    /** @throws IllegalArgumentException if the recording has no interval */
    public ReplayResult run(Observer... observers) {
        List<Policy> policies = settings.policies();
        SharedCurves tuned =
                policies.contains(Policy.TUNED_LOCAL) ? SharedCurveSearch.best(feeder, recording, settings) : null;
        List<PolicyRun> runs =
                policies.stream().map(policy -> start(policy, tuned)).toList();
        boolean stepped = false;
        Map<Policy, Account> accounts = new LinkedHashMap<>();
        policies.forEach(policy -> accounts.put(policy, new Account(feeder)));
        Instant first = null;
        Instant last = null;
        try (Stream<Recording.Interval> stream = recording.intervals()) {
            Iterator<Recording.Interval> intervals = stream.iterator();
            while (intervals.hasNext()) {
                List<Recording.Interval> batch = nextBatch(intervals);
                List<List<IntervalResult>> results = runs.parallelStream()
                        .map(run -> batch.stream().map(run::run).toList())
                        .toList();
                for (int i = 0; i < batch.size(); i++) {
                    Map<Policy, IntervalResult> row = new LinkedHashMap<>();
                    for (int k = 0; k < policies.size(); k++) {
                        row.put(policies.get(k), results.get(k).get(i));
                    }
                    accounts.forEach((policy, account) -> account.add(Objects.requireNonNull(row.get(policy))));
                    Stream.of(observers).forEach(observer -> observer.interval(Collections.unmodifiableMap(row)));
                }
                stepped |= batch.get(0).steps().size() > 1;
                first = first == null ? batch.get(0).start() : first;
                last = batch.get(batch.size() - 1).start();
            }
        }
        if (first == null || last == null) {
            throw new IllegalArgumentException("the recording has no interval");
        }
        accounts.values().forEach(account -> account.windows().finish());
        return new ReplayResult(
                feeder, settings, first, last.plus(feeder.rules().interval()), accounts, stepped, tuned);
    }

    private List<Recording.Interval> nextBatch(Iterator<Recording.Interval> intervals) {
        int size = Math.min(
                LARGEST_BATCH,
                1 + DEVICE_INTERVALS_PER_BATCH / (1 + feeder.devices().size()));
        List<Recording.Interval> batch = new ArrayList<>();
        while (batch.size() < size && intervals.hasNext()) {
            batch.add(intervals.next());
        }
        return batch;
    }

    private PolicyRun start(Policy policy, @Nullable SharedCurves tuned) {
        return switch (policy) {
            case TWIN -> new TwinRun(feeder, settings);
            case NONE -> new AutonomousRun(feeder, settings, device -> DeviceSettings.FREE);
            case FIXED_LIMIT ->
                new AutonomousRun(
                        feeder,
                        settings,
                        device -> DeviceSettings.FREE.withLimit(settings.fixedLimit() * device.kva()));
            case LOCAL -> new AutonomousRun(feeder, settings, AutonomousRun::standardCurves);
            case HINDSIGHT -> new HindsightRun(feeder, recording, settings);
            case TUNED_LOCAL -> new AutonomousRun(feeder, settings, Objects.requireNonNull(tuned)::of);
        };
    }
}
