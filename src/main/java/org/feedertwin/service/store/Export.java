package org.feedertwin.service.store;

import java.io.IOException;
import java.io.Writer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedertwin.format.recording.Times;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.host.JournalEntry;
import org.feedertwin.twin.Event;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Timetable;
import org.feedertwin.twin.message.Reading;
import org.jspecify.annotations.Nullable;

/** Writes a feeder's stored readings as a long recording, one interval at a time. */
public final class Export {
    private static final Duration LONGEST_READING = Duration.ofDays(1);

    private final Archive archive;
    private final String id;
    private final Feeder feeder;
    private final Meters meters;
    private final Timetable timetable;
    private final List<String> names;
    private final NavigableMap<Instant, List<Reading.Power>> unread = new TreeMap<>();
    private final SortedSet<String> strangers = new TreeSet<>();

    /**
     * What was written.
     *
     * @param strangers meters that were left out because the feeder no longer has them
     */
    public record Summary(long intervals, long rows, List<String> strangers) {}

    /** @param id the feeder's in the store */
    public Export(Archive archive, String id, Feeder feeder) {
        this.archive = archive;
        this.id = id;
        this.feeder = feeder;
        meters = new Meters(feeder);
        timetable =
                new Timetable(feeder.rules().interval(), feeder.site().timezone(), false, Duration.ZERO, Duration.ZERO);
        names = namesInRecordings(feeder);
        // Before the tables, so that what a running node moves from here to there is found in one or the other.
        readJournal();
    }

    /** In the order of {@link Meters#all}: bare, or with their class where two share one. */
    private static List<String> namesInRecordings(Feeder feeder) {
        List<String> qualified = new ArrayList<>();
        feeder.network().loads().forEach(load -> qualified.add("load." + load.name()));
        feeder.network().generators().forEach(unit -> qualified.add("generator." + unit.name()));
        feeder.devices().forEach(device -> qualified.add(device.type().label() + "." + device.id()));
        UnaryOperator<String> bare = name -> name.substring(name.indexOf('.') + 1);
        Map<String, Long> uses = qualified.stream().collect(Collectors.groupingBy(bare, Collectors.counting()));
        return qualified.stream()
                .map(name -> uses.getOrDefault(bare.apply(name), 0L) > 1 ? name : bare.apply(name))
                .toList();
    }

    /** Takes the readings that were acknowledged but have not reached the tables, if a twin would take them. */
    private void readJournal() {
        var judge = new Twin(feeder, TwinSettings.DEFAULT.withClock(TwinSettings.Clock.EVENT));
        for (List<JournalEntry> entries = archive.entries(id, 0);
                !entries.isEmpty();
                entries = archive.entries(id, entries.get(entries.size() - 1).position())) {
            for (JournalEntry entry : entries) {
                for (Reading reading : entry.read(timetable.zone()).readings()) {
                    if (reading instanceof Reading.Power power && isSound(judge, entry.received(), power)) {
                        unread.computeIfAbsent(CheckpointRows.start(power), start -> new ArrayList<>())
                                .add(power);
                    }
                }
            }
        }
    }

    private static boolean isSound(Twin judge, Instant received, Reading reading) {
        return judge.stepIfCheap(TwinState.INITIAL, new Event.Readings(received, List.of(reading)))
                .map(step -> step.receipt().refused().isEmpty())
                .orElse(true);
    }

    /** Writes the intervals that start from {@code from} and before {@code until}, and closes the writer. */
    public Summary write(Writer writer, boolean json, Instant from, Instant until) throws IOException {
        long intervals = 0;
        long rows = 0;
        try (ExportRows out = json ? ExportRows.json(writer, id) : ExportRows.csv(writer)) {
            List<Reading.Power> readings = new ArrayList<>();
            Instant start = nextInterval(from.minus(LONGEST_READING));
            while (start.isBefore(until)) {
                Instant end = timetable.end(start);
                readings.addAll(archive.readings(id, start, end));
                unread.subMap(start, end).values().forEach(readings::addAll);
                readings.sort(Comparator.comparing(CheckpointRows::start));
                Map<Meter, IntervalMean> means = means(readings, start, end);
                if (!start.isBefore(from) && !means.isEmpty()) {
                    rows += writeInterval(out, start, means);
                    intervals++;
                }
                readings.removeIf(reading -> !end(reading).isAfter(end));
                start = readings.isEmpty() ? nextInterval(end) : end;
            }
        }
        return new Summary(intervals, rows, List.copyOf(strangers));
    }

    /** The first in which a reading starts, from a time on; the end of time if there is none. */
    private Instant nextInterval(Instant from) {
        return Stream.concat(archive.nextReading(id, from).stream(), Stream.ofNullable(unread.ceilingKey(from)))
                .min(Comparator.naturalOrder())
                .map(timetable::floor)
                .orElse(Instant.MAX);
    }

    private Instant end(Reading.Power reading) {
        Double minutes = reading.minutes();
        Instant start = CheckpointRows.start(reading);
        return minutes == null ? timetable.end(start) : start.plusSeconds(Math.round(minutes * 60));
    }

    private Map<Meter, IntervalMean> means(List<Reading.Power> readings, Instant start, Instant end) {
        Map<Meter, IntervalMean> means = new HashMap<>();
        for (Reading.Power reading : readings) {
            Meter meter = meters.named(reading.device());
            if (meter == null) {
                strangers.add(reading.device());
            } else {
                means.computeIfAbsent(meter, unused -> new IntervalMean(start, end))
                        .add(reading, CheckpointRows.start(reading), end(reading));
            }
        }
        return means;
    }

    private int writeInterval(ExportRows out, Instant start, Map<Meter, IntervalMean> means) throws IOException {
        Map<String, Archive.Estimate> estimates = archive.estimates(id, start).stream()
                .collect(Collectors.toMap(Archive.Estimate::device, estimate -> estimate));
        String time = Times.format(start, timetable.zone());
        var silent = new IntervalMean(start, start);
        int rows = 0;
        for (int i = 0; i < names.size(); i++) {
            Meter meter = meters.all().get(i);
            IntervalMean mean = means.getOrDefault(meter, silent);
            boolean inverter = meter.kind() == Meter.Kind.DEVICE
                    && feeder.devices().get(meter.index()).isPv();
            Archive.Estimate estimate = inverter ? estimates.get(meter.key()) : null;
            if (means.containsKey(meter) || estimate != null) {
                boolean estimated = Double.isNaN(mean.availableKw()) && (estimate == null || estimate.estimated());
                out.add(new ExportRows.Row(
                        time,
                        names.get(i),
                        inverter ? availableKw(mean, estimate) : mean.pKw(),
                        mean.qKvar(),
                        mean.vVolts(),
                        inverter ? mean.pKw() : Double.NaN,
                        inverter ? estimated : null));
                rows++;
            }
        }
        // Net meters and sensors, which a recording names as their readings do.
        for (Meter meter : means.keySet().stream()
                .filter(each -> each.kind() == Meter.Kind.SITE || each.kind() == Meter.Kind.BRANCH)
                .sorted(Comparator.comparing(Meter::key))
                .toList()) {
            IntervalMean mean = means.getOrDefault(meter, silent);
            out.add(new ExportRows.Row(time, meter.key(), mean.pKw(), mean.qKvar(), mean.vVolts(), Double.NaN, null));
            rows++;
        }
        return rows;
    }

    /** What was reported; else the twin's estimate, which a reading that came late may show to be too low. */
    private static double availableKw(IntervalMean mean, Archive.@Nullable Estimate estimate) {
        if (!Double.isNaN(mean.availableKw())) {
            return mean.availableKw();
        }
        double leastKw = Double.isNaN(mean.pKw()) ? 0 : Math.max(0, mean.pKw());
        return estimate == null ? leastKw : Math.max(leastKw, estimate.availableKw());
    }
}
