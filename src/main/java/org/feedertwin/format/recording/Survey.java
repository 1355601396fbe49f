package org.feedertwin.format.recording;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.format.recording.Targets.Target;
import org.feedertwin.network.Feeder;

/** A pass over a whole recording that counts its gaps and duplicates, and notices what looks wrong. */
final class Survey {
    /** So many revised readings may be just that, however short the file. */
    private static final int FEW_CONFLICTS = 3;

    private final Path file;
    private final Feeder feeder;
    private final Targets targets;
    private final Resampler.Samples samples;
    private final String layout;
    private final Findings findings;
    private final long intervalSeconds;
    private final ProfileChecks plausibility;
    private final long[] intervalsByChannel;
    private final double[] sumKwByChannel;
    private final List<String> gaps = new ArrayList<>();
    private long intervals;
    private long partlyCovered;

    Survey(
            Path file,
            Feeder feeder,
            Targets targets,
            Resampler.Samples samples,
            ReaderContext.Layout layout,
            Findings findings) {
        this.file = file;
        this.layout = layout.name();
        this.feeder = feeder;
        this.targets = targets;
        this.samples = samples;
        this.findings = findings;
        this.intervalSeconds = samples.interval().toSeconds();
        this.plausibility = new ProfileChecks(feeder, targets, layout.clock());
        this.intervalsByChannel = new long[samples.channels().size()];
        this.sumKwByChannel = new double[samples.channels().size()];
    }

    RecordingSummary run(MeteredRecording recording) {
        Resampler pass = new Resampler(samples);
        Instant first = Instant.MAX;
        Instant last = Instant.MAX;
        while (pass.hasNext()) {
            Resampler.Frame frame = pass.next();
            if (intervals++ == 0) {
                first = frame.start();
            } else if (frame.start().isAfter(last.plus(samples.interval()))) {
                gaps.add(text(last.plus(samples.interval())));
            }
            last = frame.start();
            for (int channel = 0; channel < intervalsByChannel.length; channel++) {
                int covered = frame.coveredSeconds(channel);
                intervalsByChannel[channel] += covered > 0 ? 1 : 0;
                sumKwByChannel[channel] += frame.meanKw(channel);
                partlyCovered += covered > Steps.INSTANT && covered < 0.95 * (double) intervalSeconds ? 1 : 0;
            }
            plausibility.add(frame.start(), recording.powers(frame, false));
        }
        long missingIntervals = Duration.between(first, last).toSeconds() / intervalSeconds + 1 - intervals;
        List<Duration> steps = samples.steps().all().stream()
                .filter(seconds -> seconds != Steps.INSTANT)
                .map(Duration::ofSeconds)
                .toList();
        long missingReadings = reportGaps(missingIntervals, pass.tally());
        reportDuplicates(pass.tally());
        reportSigns(recording.feeds());
        reportUnread();
        plausibility.report(findings);
        return new RecordingSummary(
                layout,
                first,
                last,
                intervals,
                steps,
                missingIntervals,
                missingReadings,
                pass.tally().duplicates,
                series());
    }

    /** A channel of reactive power that is empty throughout is no gap: its load keeps its power factor. */
    private long reportGaps(long missingIntervals, Resampler.Tally tally) {
        if (missingIntervals > 0) {
            findings.warn("Gaps: nothing was read in " + Findings.count(missingIntervals, "interval") + ", in "
                    + Findings.count(gaps.size(), "gap") + " from " + gaps.get(0)
                    + " on. Those intervals are left out.");
        }
        long missing = 0;
        Set<String> lacking = new LinkedHashSet<>();
        for (int number = 0; number < intervalsByChannel.length; number++) {
            Channel channel = samples.channels().get(number);
            if (intervalsByChannel[number] < intervals
                    && (intervalsByChannel[number] > 0 || !channel.kind().isReactive())) {
                missing += intervals - intervalsByChannel[number];
                lacking.add(channel.label());
            }
        }
        if (missing > 0) {
            findings.warn("Gaps: " + Findings.count(missing, "reading") + " missing, of " + Names.list(lacking)
                    + ". There a load keeps its model from the network file, and an inverter has no sun;"
                    + " --fill-gaps MINUTES holds the last reading instead.");
        }
        if (partlyCovered > 0) {
            findings.warn("Gaps: in " + Findings.count(partlyCovered, "case")
                    + " readings cover only part of an interval," + " and their mean stands for all of it.");
        }
        if (tally.filledGaps > 0) {
            findings.note("The last reading is held over " + Findings.count(tally.filledGaps, "gap") + ".");
        }
        return missing;
    }

    private void reportDuplicates(Resampler.Tally tally) {
        if (tally.duplicates == 0) {
            return;
        }
        String first = samples.channels().get(tally.firstConflictChannel).label() + " at "
                + text(Instant.ofEpochSecond(tally.firstConflictSecond));
        if (tally.conflicts > Math.max(FEW_CONFLICTS, tally.readings)) {
            throw new InputException(
                    file,
                    "most times have three or more different readings of one device, first " + first
                            + ". Rows may differ in a column that is not read, such as an hour or a phase;"
                            + " give each its full time, or name that column 'channel' and give --map");
        }
        String differing = tally.conflicts == 0
                ? "with the same value."
                : tally.conflicts + " with another value, first " + first + ". The later row is used.";
        findings.warn("Duplicates: " + Findings.count(tally.duplicates, "reading") + " given again, " + differing);
    }

    private void reportSigns(List<Wiring.Feed> feeds) {
        Set<String> turned = new LinkedHashSet<>();
        for (Wiring.Feed feed : feeds) {
            Channel channel = samples.channels().get(feed.channel());
            if (!feed.reactive()
                    && channel.kind().signFor(feed.target().kind()) < 0
                    && feed.factor() * sumKwByChannel[feed.channel()] > 0) {
                turned.add(channel.description());
            }
        }
        if (!turned.isEmpty()) {
            findings.warn(Names.list(turned) + " adds to a load instead of offsetting it. Export and generation are"
                    + " subtracted, so a map's scale of -1 is needed only where the file has them negative.");
        }
    }

    private void reportUnread() {
        List<Target> unread = targets.all().stream()
                .filter(target -> plausibility.powerOf(target).getCount() == 0)
                .toList();
        List<String> loads = unread.stream()
                .filter(target -> target.kind() == NetworkFile.Target.LOAD && target.ratedKw() != 0)
                .map(targets::shortName)
                .toList();
        List<String> inverters = unread.stream()
                .filter(Target::isInverter)
                .map(targets::shortName)
                .toList();
        if (!loads.isEmpty()) {
            findings.warn("No readings for " + Findings.count(loads.size(), "load") + " (" + Names.list(loads)
                    + "); the network file's model applies.");
        }
        if (!inverters.isEmpty()) {
            findings.warn("No readings for " + Findings.count(inverters.size(), "inverter") + " ("
                    + Names.list(inverters) + "); no sun is assumed beyond what the network file states.");
        }
    }

    private List<RecordingSummary.Series> series() {
        List<RecordingSummary.Series> series = new ArrayList<>();
        for (Target target : targets.all()) {
            DoubleSummaryStatistics kw = plausibility.powerOf(target);
            if (kw.getCount() > 0) {
                double energyKwh = kw.getSum() * (double) intervalSeconds / 3600;
                series.add(new RecordingSummary.Series(
                        targets.shortName(target),
                        target.className(),
                        kw.getCount(),
                        energyKwh,
                        kw.getMin(),
                        kw.getMax()));
            }
        }
        return List.copyOf(series);
    }

    private String text(Instant time) {
        return Times.format(time, feeder.site().timezone());
    }
}
