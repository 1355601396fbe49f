package org.feedertwin.format.recording;

import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Objects;
import org.feedertwin.format.InputException;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.table.CsvFile;
import org.feedertwin.format.table.Header;
import org.feedertwin.format.table.Row;
import org.feedertwin.network.Feeder;

/** Reads a recording of any layout, which it tells from the first rows. */
public final class Recordings {
    private Recordings() {}

    public static LoadedRecording read(Path file, Feeder feeder) {
        return read(file, feeder, RecordingOptions.NONE);
    }

    public static LoadedRecording read(Path file, Feeder feeder, RecordingOptions options) {
        return read(file, feeder, options, new SampleStore(SampleStore.MEMORY_BYTES));
    }

    /** Whether {@link #own} has anything to give. */
    public static boolean hasOwn(LoadedFeeder loaded) {
        return loaded.days() != null || !loaded.profiles().isEmpty();
    }

    /** The recording for when none is named: the feeder's own days, else its network file's load shapes. */
    public static LoadedRecording own(LoadedFeeder loaded) {
        if (!hasOwn(loaded)) {
            throw new InputException(loaded.files().get(0), "this feeder has no load shapes, so name a recording");
        }
        Path days = loaded.days();
        return days != null
                ? read(days, loaded.feeder())
                : ShapeRecording.of(ShapeRecording.OWN_SHAPES, loaded.feeder(), loaded.profiles(), new Findings());
    }

    static LoadedRecording read(Path path, Feeder feeder, RecordingOptions options, SampleStore store) {
        var file = new CsvFile(path);
        List<Row> head = file.head(Header.SEARCHED_ROWS);
        if (head.stream().anyMatch(CurveReader::isHeader)) {
            if (!options.equals(RecordingOptions.NONE)) {
                throw new InputException(
                        path, "a curve has no meters, units or dates, so it takes no options for them");
            }
            return CurveReader.read(path, feeder);
        }
        var findings = new Findings();
        var targets = new Targets(feeder);
        var wiring = new Wiring(targets, options.map(), findings);
        ZoneId zone =
                Objects.requireNonNullElse(options.timezone(), feeder.site().timezone());
        ReaderContext.Layout layout = fill(new ReaderContext(file, options, zone, wiring, store, findings), head);
        wiring.finish(path);
        if (store.bucketStarts().isEmpty()) {
            throw new InputException(path, "the file has no readings of a load or an inverter");
        }
        Duration interval = feeder.rules().interval();
        var steps = new Steps(path, store, wiring.channels(), layout, interval);
        var samples = new Resampler.Samples(
                store,
                wiring.channels(),
                steps,
                layout.endLabels(),
                interval,
                options.fillGaps(),
                feeder.site().timezone());
        var recording = new MeteredRecording(feeder, targets, wiring.feeds(), samples);
        RecordingSummary summary = new Survey(path, feeder, targets, samples, layout, findings).run(recording);
        if (options.labels() == null && !layout.endLabels() && steps.looksLabelledByEnd(layout.clock())) {
            findings.warn("The times run from one step after midnight to midnight, as if each named the end of its"
                    + " interval. They are read as starts; --labels end or start settles it.");
        }
        return new LoadedRecording(recording, summary, true, findings.notes(), findings.warnings());
    }

    private static ReaderContext.Layout fill(ReaderContext intake, List<Row> head) {
        for (Row row : head) {
            if (Nem12Reader.isStart(row)) {
                return new Nem12Reader(intake, row).read(row.line());
            }
            if (AusgridReader.isHeader(row)) {
                return AusgridReader.read(intake, row);
            }
        }
        return new TableReader(intake, head).read();
    }
}
