package org.feedertwin.cli.feeder;

import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.feedertwin.cli.option.FeederArgument;
import org.feedertwin.cli.option.RecordingFlags;
import org.feedertwin.cli.print.ExitStatus;
import org.feedertwin.cli.print.JsonObject;
import org.feedertwin.cli.print.Output;
import org.feedertwin.cli.print.TextTable;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.format.feeder.FeederCheck;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.recording.LoadedRecording;
import org.feedertwin.format.recording.RecordingSummary;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.format.recording.Times;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "check",
        description = "Show what was read from a feeder and its readings, what was skipped, and what looks wrong.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footerHeading = "%nExamples:%n",
        footer = {
            "  feedertwin check suburb",
            "  feedertwin check Master.dss",
            "  feedertwin check feeder.yaml meters.csv --map map.csv"
        })
public final class CheckCommand implements Callable<Integer> {
    private static final int MOST_SERIES_SHOWN = 40;

    @Mixin
    private FeederArgument feederArgument;

    @Parameters(index = "1", arity = "0..1", paramLabel = "RECORDING", description = RecordingFlags.DESCRIPTION)
    private @Nullable Path recordingFile;

    @Mixin
    private RecordingFlags recordingFlags;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        LoadedFeeder loaded = feederArgument.loadQuietly();
        LoadedRecording recording = null;
        if (recordingFile != null || Recordings.hasOwn(loaded)) {
            recording = recordingFlags.openQuietly(loaded, recordingFile);
        } else {
            recordingFlags.refuseWithoutFile();
        }
        List<String> notes = new ArrayList<>(loaded.notes());
        List<String> warnings = new ArrayList<>(FeederCheck.all(new PowerFlow(loaded.feeder())));
        if (recording != null) {
            notes.addAll(recording.notes());
            warnings.addAll(recording.warnings());
        }
        var inventory = new FeederInventory(loaded);
        ZoneId zone = loaded.feeder().site().timezone();
        if (output.isJson()) {
            output.print(new JsonObject()
                    .put("feeder", inventory.json())
                    .put("recording", recording == null ? null : json(recording.summary(), zone))
                    .put("notes", notes)
                    .put("warnings", warnings));
        } else {
            inventory.table().print(output.out());
            if (recording != null) {
                print(recording.summary(), zone);
            }
            print("Skipped or assumed", notes);
            print("Warnings", warnings.isEmpty() ? List.of("None.") : warnings);
        }
        return ExitStatus.DONE;
    }

    private static JsonObject json(RecordingSummary summary, ZoneId zone) {
        List<JsonObject> series = summary.series().stream()
                .map(each -> new JsonObject()
                        .put("device", each.device())
                        .put("type", each.type())
                        .put("intervals", each.intervals())
                        .put("energy_kwh", each.energyKwh())
                        .put("min_kw", each.minKw())
                        .put("max_kw", each.maxKw()))
                .toList();
        return new JsonObject()
                .put("layout", summary.layout())
                .put("first", Times.format(summary.first(), zone))
                .put("last", Times.format(summary.last(), zone))
                .put("intervals", summary.intervals())
                .put(
                        "step_minutes",
                        summary.steps().stream().map(CheckCommand::minutes).toList())
                .put("missing_intervals", summary.missingIntervals())
                .put("missing_readings", summary.missingReadings())
                .put("duplicates", summary.duplicates())
                .put("devices", series);
    }

    private void print(RecordingSummary summary, ZoneId zone) {
        String steps = summary.steps().stream()
                .map(step -> TextTable.fixed(minutes(step), minutes(step) % 1 == 0 ? 0 : 2) + "-minute")
                .collect(Collectors.joining(" and "));
        output.out().println();
        new TextTable()
                .row("Recording", summary.layout() + ", " + (steps.isEmpty() ? "snapshots" : steps + " readings"))
                .row(
                        "Intervals",
                        summary.intervals() + ", from " + Times.format(summary.first(), zone) + " to "
                                + Times.format(summary.last(), zone))
                .row("Gaps", summary.missingIntervals() + " intervals, " + summary.missingReadings() + " readings")
                .row("Duplicates", summary.duplicates())
                .print(output.out());
        Map<String, List<RecordingSummary.Series>> groups = new LinkedHashMap<>();
        boolean few = summary.series().size() <= MOST_SERIES_SHOWN;
        for (RecordingSummary.Series series : summary.series()) {
            groups.computeIfAbsent(few ? series.device() : series.type() + ".*", key -> new ArrayList<>())
                    .add(series);
        }
        var table = new TextTable("device", "series", "energy_kwh", "min_kw", "max_kw");
        groups.forEach((name, group) -> table.row(
                name,
                group.size(),
                TextTable.fixed(
                        group.stream()
                                .mapToDouble(RecordingSummary.Series::energyKwh)
                                .sum(),
                        3),
                TextTable.fixed(
                        group.stream()
                                .mapToDouble(RecordingSummary.Series::minKw)
                                .min()
                                .orElseThrow(),
                        3),
                TextTable.fixed(
                        group.stream()
                                .mapToDouble(RecordingSummary.Series::maxKw)
                                .max()
                                .orElseThrow(),
                        3)));
        if (!groups.isEmpty()) {
            output.out().println();
            table.print(output.out());
        }
    }

    private void print(String heading, List<String> sentences) {
        if (!sentences.isEmpty()) {
            output.out().println();
            output.out().println(heading + ":");
            sentences.forEach(sentence -> output.out().println("  " + TextTable.printable(sentence)));
        }
    }

    private static double minutes(Duration step) {
        return (double) step.toMillis() / 60_000;
    }
}
