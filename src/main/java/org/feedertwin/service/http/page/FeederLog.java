package org.feedertwin.service.http.page;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.history.DecisionRecord;
import org.feedertwin.service.history.History;
import org.feedertwin.twin.Review;
import org.feedertwin.twin.message.Decision;
import org.jspecify.annotations.Nullable;

/** One feeder's latest decision and its last day, as they come or as the history has them. */
final class FeederLog {
    /** A local day may have 25 hours. */
    private static final Duration KEPT = Duration.ofHours(25);

    private final NavigableMap<Long, DayPoint> samples = new TreeMap<>();
    private final long servedNanos = System.nanoTime();
    private Feeder feeder;
    private String diagramVersion = UUID.randomUUID().toString();
    private @Nullable DecisionRecord latest;

    /** The last decision for the interval before the latest's, which is the one that has been reviewed. */
    private @Nullable DecisionRecord previous;

    private @Nullable Review review;
    private volatile boolean recalled;
    private volatile @Nullable Long readingNanos;

    private FeederLog(Feeder feeder) {
        this.feeder = feeder;
    }

    FeederLog(FeederView view) {
        this(view.twin().feeder());
        Decision stored = view.state().decision();
        latest =
                stored == null ? null : DecisionRecord.bare(stored, view.state().commands());
    }

    /** The interval that holds a time, with what its own readings then showed. Empty if none was commanded then. */
    static Optional<Live.Detail> past(Feeder feeder, History history, Instant time) {
        Duration interval = feeder.rules().interval();
        List<DecisionRecord> records =
                history.records(time.minus(KEPT), time.plus(interval).plusSeconds(1));
        var log = new FeederLog(feeder);
        records.stream()
                .filter(made -> !made.decision().validFrom().isAfter(time))
                .forEach(log::decided);
        DecisionRecord shown = log.latest;
        if (shown == null || !time.isBefore(shown.decision().validFrom().plus(interval))) {
            return Optional.empty();
        }
        log.previous = shown;
        log.review = null;
        records.stream()
                .flatMap(made -> Stream.ofNullable(made.review()))
                .filter(each -> each.start().equals(shown.decision().validFrom()))
                .forEach(log::reviewed);
        return Optional.of(log.detail());
    }

    /** Fills in what came before this instance took the feeder up. It waits for the first viewer, since most feeders have none. */
    void recall(History history) {
        DecisionRecord known = latest();
        if (recalled || known == null) {
            return;
        }
        Instant from = known.decision().validFrom();
        var before = new FeederLog(feeder());
        history.records(from.minus(KEPT), from.plusSeconds(1)).stream()
                .filter(made -> made.decision().sequence() <= known.decision().sequence())
                .forEach(before::decided);
        take(before);
    }

    private synchronized void take(FeederLog before) {
        if (latest != null
                && before.latest != null
                && before.latest.decision().sequence() == latest.decision().sequence()) {
            latest = before.latest;
            previous = before.previous;
            review = before.review;
        }
        before.samples.forEach((start, old) ->
                samples.merge(start, old, (own, stored) -> own.voltage() == null && stored.reviewed() ? stored : own));
        recalled = true;
    }

    private synchronized @Nullable DecisionRecord latest() {
        return latest;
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

    synchronized void decided(DecisionRecord made) {
        if (latest == null
                || !latest.decision().validFrom().equals(made.decision().validFrom())) {
            previous = latest;
            review = null;
        }
        latest = made;
        Optional.ofNullable(made.review()).ifPresent(this::reviewed);
        long start = made.decision().validFrom().getEpochSecond();
        samples.headMap(start - KEPT.toSeconds()).clear();
        samples.tailMap(start).clear();
        if (made.hasForecast()) {
            samples.put(start, DayPoint.expected(made, svcs()));
        }
    }

    private void reviewed(Review fresh) {
        review = fresh;
        samples.compute(
                fresh.start().getEpochSecond(),
                (start, forecast) -> DayPoint.reviewed(fresh, svcs(), feeder.idsOf(Device.Type.PV), forecast));
    }

    private Set<String> svcs() {
        return feeder.idsOf(Device.Type.SVC);
    }

    synchronized Live live(@Nullable String known, List<String> brokersDown) {
        String version =
                diagramVersion + "-" + (latest == null ? 0 : latest.decision().sequence());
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
                latest == null ? null : DecisionJson.tree(latest.decision()),
                feeder.rules().interval().toSeconds(),
                review == null ? null : new Live.MeterCount(review.reporting(), review.expected()),
                latest == null ? ExpectedState.NONE : ExpectedState.of(feeder, latest, review),
                List.copyOf(samples.values()),
                today(),
                review == null ? null : KnownVoltages.of(feeder, review, previous));
    }

    private Live.Energy today() {
        if (latest == null) {
            return new Live.Energy(0, 0, null);
        }
        ZoneId zone = feeder.site().timezone();
        long midnight = LocalDate.ofInstant(latest.decision().validFrom(), zone)
                .atStartOfDay(zone)
                .toEpochSecond();
        double hours = feeder.rules().interval().toSeconds() / 3600.0;
        List<DayPoint> reviewed = samples.tailMap(midnight).values().stream()
                .filter(DayPoint::reviewed)
                .toList();
        return new Live.Energy(
                hours * reviewed.stream().mapToDouble(DayPoint::availableKw).sum(),
                hours
                        * reviewed.stream()
                                .mapToDouble(sample -> sample.availableKw() - sample.deliveredKw())
                                .sum(),
                reviewed.isEmpty() || reviewed.get(0).start() == midnight
                        ? null
                        : reviewed.get(0).start());
    }
}
