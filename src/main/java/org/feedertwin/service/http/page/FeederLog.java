package org.feedertwin.service.http.page;

import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.FeederView;
import org.feedertwin.twin.Outcome;
import org.feedertwin.twin.Outlook;
import org.feedertwin.twin.Review;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.jspecify.annotations.Nullable;

/** What this instance has seen of one feeder: its latest decision, and its last day. */
final class FeederLog {

    /** A local day may have 25 hours. */
    private static final long KEPT_SECONDS = Duration.ofHours(25).toSeconds();

    private final NavigableMap<Long, Sample> samples = new TreeMap<>();
    private final long servedNanos = System.nanoTime();
    private Feeder feeder;
    private String diagramVersion;
    private @Nullable Decision decision;
    private List<Command> commands;
    private @Nullable Outlook outlook;
    private @Nullable Review review;
    private volatile @Nullable Long readingNanos;

    FeederLog(FeederView view) {
        feeder = view.twin().feeder();
        diagramVersion = UUID.randomUUID().toString();
        decision = view.state().decision();
        commands = view.state().commands();
    }

    synchronized void changed(Feeder changed) {
        feeder = changed;
        diagramVersion = UUID.randomUUID().toString();
    }

    synchronized Feeder feeder() {
        return feeder;
    }

    void heard() {
        readingNanos = System.nanoTime();
    }

    synchronized void decided(Outcome outcome) {
        boolean sameInterval = decision != null
                && decision.validFrom().equals(outcome.decision().validFrom());
        decision = outcome.decision();

        // A decision without figures has no forecast either, and unknown must not be shown as zero.
        outlook = decision.curtailedKw() == null ? null : outcome.outlook();
        commands = outcome.outlook().devices().stream()
                .map(Outlook.DevicePlan::command)
                .toList();
        Review fresh = outcome.review();
        review = fresh == null && sameInterval ? review : fresh;
        if (fresh != null) {
            Set<String> svcs = feeder.devices().stream()
                    .filter(device -> !device.isPv())
                    .map(Device::id)
                    .collect(Collectors.toSet());
            samples.compute(
                    fresh.start().getEpochSecond(), (start, forecast) -> Sample.reviewed(fresh, svcs, forecast));
        }
        long start = decision.validFrom().getEpochSecond();
        samples.headMap(start - KEPT_SECONDS).clear();
        samples.tailMap(start).clear();
        if (outlook != null) {
            samples.put(start, Sample.expected(outcome));
        }
    }

    synchronized Live live(@Nullable String known, List<String> brokersDown) {
        String version = diagramVersion + "-" + (decision == null ? 0 : decision.sequence());
        Long heard = readingNanos;
        double silentSeconds = (System.nanoTime() - (heard == null ? servedNanos : heard)) / 1e9;
        boolean stale = silentSeconds > 1.5 * feeder.rules().interval().toSeconds();
        return new Live(
                version,
                diagramVersion,
                heard == null ? null : silentSeconds,
                stale,
                brokersDown,
                version.equals(known) ? null : detail());
    }

    private Live.Detail detail() {
        return new Live.Detail(
                decision == null ? null : DecisionJson.tree(decision),
                feeder.rules().interval().toSeconds(),
                review == null ? null : new Live.Meters(review.reporting(), review.expected()),
                outlook == null ? Plan.ofCommands(commands, review) : Plan.of(feeder, outlook, review),
                List.copyOf(samples.values()),
                today());
    }

    private Live.Energy today() {
        if (decision == null) {
            return new Live.Energy(0, 0, null);
        }
        ZoneId zone = feeder.site().timezone();
        long midnight = LocalDate.ofInstant(decision.validFrom(), zone)
                .atStartOfDay(zone)
                .toEpochSecond();
        double hours = feeder.rules().interval().toSeconds() / 3600.0;
        List<Sample> reviewed = samples.tailMap(midnight).values().stream()
                .filter(Sample::reviewed)
                .toList();
        return new Live.Energy(
                hours * reviewed.stream().mapToDouble(Sample::availableKw).sum(),
                hours
                        * reviewed.stream()
                                .mapToDouble(sample -> sample.availableKw() - sample.deliveredKw())
                                .sum(),
                reviewed.isEmpty() || reviewed.get(0).start() == midnight
                        ? null
                        : reviewed.get(0).start());
    }
}
