package org.feedertwin.cli.feeder;

import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.feedertwin.cli.option.Choices;
import org.feedertwin.cli.option.FeederArgument;
import org.feedertwin.cli.option.PeriodFlags;
import org.feedertwin.cli.option.PlantOption;
import org.feedertwin.cli.option.RecordingFlags;
import org.feedertwin.cli.option.SolarOptions;
import org.feedertwin.cli.print.ExitStatus;
import org.feedertwin.cli.print.Output;
import org.feedertwin.cli.print.ProgressBar;
import org.feedertwin.format.InputException;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.recording.LoadedRecording;
import org.feedertwin.format.report.ReportWriter;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.Policy;
import org.feedertwin.simulation.Replay;
import org.feedertwin.simulation.ReplayResult;
import org.feedertwin.simulation.ReplaySettings;
import org.feedertwin.simulation.SolarFleet;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.twin.TwinSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "replay",
        header = "Run a recording in closed loop, under the twin and its rivals.",
        description = "Each policy controls its own simulated copy of the feeder, and the results stand side by side.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  feedertwin replay suburb --out report",
            "  feedertwin replay feeder.yaml year.csv --policy twin --policy local --json",
            "  feedertwin replay suburb --plant simulators/rough-plant.yaml --caution 1.5"
        })
public final class ReplayCommand implements Callable<Integer> {

    private static final double USUAL_KVA = 5;
    private static final double LARGEST_KVA = 1e7;

    @Mixin
    private FeederArgument feederArgument;

    @Parameters(index = "1", arity = "0..1", paramLabel = "RECORDING", description = RecordingFlags.DESCRIPTION)
    private @Nullable Path recordingFile;

    @Option(
            names = "--policy",
            paramLabel = "P",
            split = ",",
            description =
                    "twin, none, fixed-limit, local, hindsight, tuned-local or all; repeat it for several. Default: the first five.")
    private List<String> policies = new ArrayList<>();

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Write report.html, intervals.csv, devices.csv, customers.csv and commands.csv there.")
    private @Nullable Path folder;

    @Option(
            names = "--caution",
            paramLabel = "X",
            description = "Scales the twin's allowance for uncertainty, from 0 to 5. Default: ${DEFAULT-VALUE}.")
    private double caution = TwinSettings.DEFAULT.caution();

    @Option(
            names = "--fixed-limit",
            paramLabel = "SHARE",
            description = "The share of each rating that fixed-limit allows. Default: ${DEFAULT-VALUE}.")
    private double fixedLimit = ReplaySettings.DEFAULT.fixedLimit();

    @Option(
            names = "--fairness",
            paramLabel = "RULE",
            description = "efficient or equal-share, in place of the feeder's own.")
    private @Nullable String fairness;

    @Option(
            names = "--judge-minutes",
            paramLabel = "N",
            description =
                    "Judge the limits on means over this long, if the recording is finer than the interval. Default: ${DEFAULT-VALUE}.")
    private int judgeMinutes = (int) ReplaySettings.DEFAULT.window().toMinutes();

    @Mixin
    private SolarOptions solar;

    @Option(
            names = "--pv-kva",
            paramLabel = "KVA",
            description = "The mean rating of the inverters that --pv-on-pct places. Default: 5.")
    private @Nullable Double meanKva;

    @Mixin
    private PeriodFlags periodFlags;

    @Mixin
    private PlantOption plant;

    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "Another seed for the plant's random draws, and for where --pv-on-pct puts PV.")
    private @Nullable Long seed;

    @Mixin
    private RecordingFlags recordingFlags;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        ReplaySettings settings = settings();
        LoadedFeeder loaded = feederArgument.load();
        Feeder feeder = loaded.feeder();
        if (fairness != null) {
            feeder = feeder.withRules(
                    feeder.rules().withFairness(Choices.of("--fairness", fairness, Feeder.Fairness.class)));
        }
        SolarFleet fleet =
                solar.isGiven() || meanKva != null ? solar.fleet(feeder, Objects.requireNonNullElse(seed, 1L)) : null;
        if (fleet != null) {
            double kva = Objects.requireNonNullElse(meanKva, USUAL_KVA);
            if (!(kva > 0 && kva <= LARGEST_KVA)) {
                throw new InputException("--pv-kva must be above 0 and at most 10,000,000");
            }
            output.warn(SolarOptions.warnings(fleet));
            feeder = fleet.feeder(kva * fleet.inverters());
        }
        PlantSettings faults = plant.settings(feeder);
        settings = settings.withPlant(seed == null ? faults : faults.withSeed(seed));
        ZoneId zone = feeder.site().timezone();
        PeriodFlags.Period period = periodFlags.period(zone);
        LoadedRecording whole = recordingFlags.open(loaded, recordingFile);
        Recording recording = period.of(whole);
        long count = periodFlags.count(whole, zone);
        var replay = new Replay(feeder, fleet == null ? recording : fleet.recording(feeder, recording), settings);
        ReplayResult result;
        Path page = null;
        try (ProgressBar progress = output.progress("replay", count);
                ReportWriter report = folder == null ? null : new ReportWriter(folder, feeder)) {
            Replay.Observer counter = results -> progress.step();
            result = report == null ? replay.run(counter) : replay.run(counter, report);
            page = report == null ? null : report.finish(result);
        }
        var summary = new ReplaySummary(result);
        output.warn(summary.warnings());
        if (output.isJson()) {
            output.print(summary.json());
        } else {
            summary.print(output.out());
        }
        if (page != null) {
            output.err().println("Wrote " + page + " and its CSV files.");
        }
        return ExitStatus.DONE;
    }

    private ReplaySettings settings() {
        List<Policy> chosen = Choices.policies(policies);
        try {
            ReplaySettings settings = ReplaySettings.DEFAULT
                    .withFixedLimit(fixedLimit)
                    .withWindow(Duration.ofMinutes(judgeMinutes))
                    .withTwin(TwinSettings.DEFAULT.withCaution(caution));
            return chosen.isEmpty() ? settings : settings.withPolicies(chosen);
        } catch (IllegalArgumentException e) {
            throw new InputException(String.valueOf(e.getMessage()));
        }
    }
}
