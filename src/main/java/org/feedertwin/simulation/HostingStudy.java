package org.feedertwin.simulation;

import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.feedertwin.network.Recording;

/** @param capacities for each policy, by placement */
public record HostingStudy(Map<Policy, List<HostingCapacity>> capacities, double mostCurtailedPct) {
    public HostingStudy {
        capacities = Collections.unmodifiableMap(new LinkedHashMap<>(capacities));
    }

    /** @param progress told of each capacity that has been found, by one thread at a time */
    public static HostingStudy of(
            List<SolarFleet> placements,
            Recording recording,
            List<Policy> policies,
            double mostCurtailedPct,
            Runnable progress) {
        int each = placements.size();
        var turn = new Object();
        List<HostingCapacity> found = IntStream.range(0, policies.size() * each)
                .parallel()
                .mapToObj(k -> {
                    HostingCapacity capacity = HostingCapacity.of(
                            placements.get(k % each),
                            recording,
                            policies.get(k / each),
                            ReplaySettings.DEFAULT,
                            mostCurtailedPct);
                    synchronized (turn) {
                        progress.run();
                    }
                    return capacity;
                })
                .toList();
        Map<Policy, List<HostingCapacity>> capacities = new LinkedHashMap<>();
        for (int p = 0; p < policies.size(); p++) {
            capacities.put(policies.get(p), found.subList(p * each, (p + 1) * each));
        }
        return new HostingStudy(capacities, mostCurtailedPct);
    }

    /** The middle placement, or the lower of the two. */
    public HostingCapacity median(Policy policy) {
        List<HostingCapacity> sorted = Objects.requireNonNull(capacities.get(policy)).stream()
                .sorted(Comparator.comparingDouble(HostingCapacity::pvKva))
                .toList();
        return sorted.get((sorted.size() - 1) / 2);
    }
}
