package org.feedertwin.cli.feeder;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.feedertwin.cli.option.Choices;
import org.feedertwin.cli.option.FeederArgument;
import org.feedertwin.cli.option.PeriodFlags;
import org.feedertwin.cli.option.RecordingFlags;
import org.feedertwin.cli.option.SolarOptions;
import org.feedertwin.cli.print.ExitStatus;
import org.feedertwin.cli.print.JsonObject;
import org.feedertwin.cli.print.Output;
import org.feedertwin.cli.print.ProgressBar;
import org.feedertwin.cli.print.TextTable;
import org.feedertwin.format.InputException;
import org.feedertwin.format.OutputFolder;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.recording.LoadedRecording;
import org.feedertwin.format.report.HostingFiles;
import org.feedertwin.network.Feeder;
import org.feedertwin.simulation.HostingCapacity;
import org.feedertwin.simulation.HostingStudy;
import org.feedertwin.simulation.Policy;
import org.feedertwin.simulation.ReplaySettings;
import org.feedertwin.simulation.SolarFleet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "hosting",
        header = "Find how much PV a feeder can take under each policy.",
        description =
                "It puts inverters on 60 %% of the loads, and replays ever larger ones until a limit is passed or too much is curtailed.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  feedertwin hosting suburb --to 2025-11-05 --out hosting",
            "  feedertwin hosting feeder.yaml summer.csv --policy local --policy twin --max-curtailed-pct 2"
        })
public final class HostingCommand implements Callable<Integer> {
    private static final int MOST_PLACEMENTS = 100;

    @Mixin
    private FeederArgument feederArgument;

    @Parameters(index = "1", arity = "0..1", paramLabel = "RECORDING", description = RecordingFlags.DESCRIPTION)
    private @Nullable Path recordingFile;

    @Option(
            names = "--policy",
            paramLabel = "P",
            split = ",",
            description = "As for replay; repeat it for several. Default: its first five.")
    private List<String> policies = new ArrayList<>();

    @Option(
            names = "--max-curtailed-pct",
            paramLabel = "N",
            description = "The most of the sun that may be curtailed. Default: ${DEFAULT-VALUE}.")
    private double mostCurtailedPct = 5;

    @Option(
            names = "--placements",
            paramLabel = "N",
            description = "How many placements to draw; the median is reported. Default: ${DEFAULT-VALUE}.")
    private int placements = 3;

    @Option(names = "--seed", paramLabel = "N", description = "Of the first placement. Default: ${DEFAULT-VALUE}.")
    private long seed = 1;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Write hosting.html, with a plot, and hosting.csv there.")
    private @Nullable Path folder;

    @Mixin
    private SolarOptions solar;

    @Mixin
    private PeriodFlags periodFlags;

    @Mixin
    private RecordingFlags recordingFlags;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        if (!(mostCurtailedPct >= 0 && mostCurtailedPct < 100)) {
            throw new InputException("--max-curtailed-pct must be from 0 to under 100");
        }
        if (placements < 1 || placements > MOST_PLACEMENTS) {
            throw new InputException("--placements must be from 1 to " + MOST_PLACEMENTS);
        }
        List<Policy> chosen = policies.isEmpty() ? ReplaySettings.DEFAULT.policies() : Choices.policies(policies);
        LoadedFeeder loaded = feederArgument.load();
        Feeder feeder = loaded.feeder();
        List<SolarFleet> fleets = IntStream.range(0, placements)
                .mapToObj(k -> solar.fleet(feeder, seed + k))
                .toList();
        output.warn(SolarOptions.warnings(fleets.get(0)));
        LoadedRecording whole = recordingFlags.open(loaded, recordingFile);
        long count = periodFlags.count(whole, feeder.site().timezone());
        HostingStudy study;
        try (ProgressBar progress = output.progress("hosting", (long) chosen.size() * placements)) {
            study = HostingStudy.of(
                    fleets,
                    periodFlags.period(feeder.site().timezone()).of(whole),
                    chosen,
                    mostCurtailedPct,
                    progress::step);
        }
        int excused = study.median(chosen.get(0)).excusedWindows();
        output.warn(
                excused == 0
                        ? List.of()
                        : List.of("With no PV at all, " + excused
                                + " windows pass a limit. Those count against a size only if they get worse."));
        String caption = String.format(
                Locale.ROOT,
                "%s: PV on %d loads over %d intervals, with at most %s %% curtailed. The median of %d placements.",
                feeder.id(),
                fleets.get(0).inverters(),
                count,
                mostCurtailedPct,
                placements);
        if (output.isJson()) {
            output.print(json(feeder, study));
        } else {
            print(caption, study);
        }
        if (folder != null) {
            output.err()
                    .println(HostingFiles.addTo(new OutputFolder(folder), caption, study)
                            .write());
        }
        return ExitStatus.DONE;
    }

    private void print(String caption, HostingStudy study) {
        output.out().println(TextTable.printable(caption));
        output.out().println();
        var table = new TextTable("policy", "pv_kva", "least", "most", "curtailed", "limited_by");
        study.capacities().forEach((policy, each) -> {
            DoubleSummaryStatistics range =
                    each.stream().mapToDouble(HostingCapacity::pvKva).summaryStatistics();
            HostingCapacity median = study.median(policy);
            table.row(
                    policy.label(),
                    TextTable.fixed(median.pvKva(), 1),
                    TextTable.fixed(range.getMin(), 1),
                    TextTable.fixed(range.getMax(), 1),
                    TextTable.fixed(median.curtailedPct(), 1) + " %",
                    median.limitedBy());
        });
        table.print(output.out());
    }

    private JsonObject json(Feeder feeder, HostingStudy study) {
        var byPolicy = new JsonObject();
        study.capacities()
                .forEach((policy, each) -> byPolicy.put(
                        policy.label(),
                        json(study.median(policy))
                                .put(
                                        "placements",
                                        each.stream().map(HostingCommand::json).toList())));
        return new JsonObject()
                .put("feeder", feeder.id())
                .put("pv_on_pct", solar.loadsPct())
                .put("max_curtailed_pct", mostCurtailedPct)
                .put("seed", seed)
                .put("policies", byPolicy);
    }

    private static JsonObject json(HostingCapacity capacity) {
        return new JsonObject()
                .put("pv_kva", capacity.pvKva())
                .put("limited_by", capacity.limitedBy())
                .put("curtailed_pct", capacity.curtailedPct());
    }
}
