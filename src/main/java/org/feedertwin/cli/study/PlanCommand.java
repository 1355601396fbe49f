package org.feedertwin.cli.study;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.cli.option.FeederArgument;
import org.feedertwin.cli.option.RecordingFlags;
import org.feedertwin.cli.print.ExitStatus;
import org.feedertwin.cli.print.Output;
import org.feedertwin.cli.print.ProgressBar;
import org.feedertwin.cli.print.TextTable;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.feeder.DeviceTableWriter;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.recording.Times;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.FixedAdmittance;
import org.feedertwin.network.Line;
import org.feedertwin.network.Recording;
import org.feedertwin.network.Terminal;
import org.feedertwin.study.siting.DeviceKind;
import org.feedertwin.study.siting.Plan;
import org.feedertwin.study.siting.PlanRequest;
import org.feedertwin.study.siting.Planner;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Sites and sizes for compensators and generators. */
@Command(
        name = "plan",
        description = "Find where to install compensators and generators, and how large.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footerHeading = "%nExamples:%n",
        footer = {
            "  feedertwin plan ieee33 --svc 3",
            "  feedertwin plan feeder33.csv --base-kv 12.66 --curve daily-curve.csv --svc 3",
            "  feedertwin plan case33bw.m --close-ties --objective loss --dg 2 --svc 2"
        })
public final class PlanCommand implements Callable<Integer> {
    @Mixin
    private FeederArgument feederArgument;

    @Option(
            names = "--curve",
            paramLabel = "FILE",
            description =
                    "A daily curve or any other recording, which stands for the year. By default the network file's own load.")
    private @Nullable Path curve;

    @Mixin
    private PlanOptions options;

    @Mixin
    private LimitOptions limits;

    @Option(names = "--close-ties", description = "Plan with every open branch closed.")
    private boolean closeTies;

    @Option(
            names = "--write-devices",
            paramLabel = "FILE",
            description = "Write the feeder's devices and the planned ones as a devices table, for replay and serve.")
    private @Nullable Path devicesFile;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Write the plan and its power flow there, as CSV tables and a page.")
    private @Nullable Path folder;

    @Mixin
    private Output output;

    @Mixin
    private RecordingFlags recordingFlags;

    @Override
    public Integer call() {
        LoadedFeeder loaded = feederArgument.load();
        Feeder feeder = limits.applyTo(closeTies ? withTiesClosed(loaded.feeder()) : loaded.feeder());
        Planner planner = new Planner(feeder);
        PlanRequest request = options.request(planner);
        checkDevicesFile(loaded);
        List<Recording.Interval> intervals = intervals(loaded);
        if (!planner.isolatedBuses().isEmpty()) {
            output.warn(List.of(
                    "These buses reach no source and are left out: " + Names.list(planner.isolatedBuses()) + "."));
        }
        if (request.compensators().count() + request.generators().count() == 0) {
            output.warn(List.of("None of --svc, --dg and --pv asks for a device, so this is the feeder as it stands."));
        }
        IntToDoubleFunction sun = options.isSolar() ? sun(loaded, intervals) : interval -> 1;
        Plan plan;
        try (ProgressBar progress = output.progress("planning", 0)) {
            Consumer<Planner.Progress> line = reached -> progress.status(PlanReport.line(reached));
            plan = curve == null ? planner.plan(request, line) : planner.planSolar(request, intervals, sun, line);
        } catch (Planner.Diverged diverged) {
            String when = curve == null
                    ? ""
                    : " at "
                            + Times.format(
                                    intervals.get(diverged.interval()).start(),
                                    feeder.site().timezone());
            output.err().println("error: the power flow diverged" + when + ", so there is no cost to compare plans by");
            return ExitStatus.NO_SOLUTION;
        }
        output.warn(plan.notes());
        PlanReport report = new PlanReport(plan, request.objective(), options.technology(), options.isSolar());
        if (output.isJson()) {
            output.print(report.json());
        } else {
            report.print(output.out());
        }
        writeDevices(feeder, plan);
        if (folder != null) {
            output.err().println(report.write(folder));
        }
        if (plan.status() != Plan.Status.LIMITS_VIOLATED) {
            return ExitStatus.DONE;
        }
        output.err()
                .println(
                        "error: no plan was found that keeps the limits. This one passes them least, whatever it costs ("
                                + TextTable.printable(
                                        plan.planned().violations().get(0))
                                + "). Allow more devices, or change the limits with --v-min, --v-max or --ignore-ratings.");
        return ExitStatus.NO_SOLUTION;
    }

    private List<Recording.Interval> intervals(LoadedFeeder loaded) {
        if (curve == null) {
            recordingFlags.refuseWithoutFile();
            return List.of();
        }
        try (Stream<Recording.Interval> intervals =
                recordingFlags.open(loaded, curve).intervals()) {
            return intervals.toList();
        }
    }

    /** The share of their panels that the recording makes available to the feeder's inverters, or to one that stands in for them. */
    private IntToDoubleFunction sun(LoadedFeeder loaded, List<Recording.Interval> intervals) {
        Feeder feeder = loaded.feeder();
        List<Recording.Interval> sunlit = intervals;
        if (curve != null && feeder.devices().stream().noneMatch(Device::isPv)) {
            feeder = feeder.withDevices(List.of(Device.pv(
                    "sun", Connection.grounded(feeder.network().buses().get(0).name(), 1), 1, 0)));
            try (Stream<Recording.Interval> read = recordingFlags
                    .openQuietly(new LoadedFeeder(feeder, List.of(), loaded.files(), List.of(), null), curve)
                    .intervals()) {
                sunlit = read.toList();
            }
        }
        int count = feeder.devices().size();
        double panelKw = feeder.devices().stream()
                .mapToDouble(device -> device.resource().panelKw())
                .sum();
        double[] shares = sunlit.stream()
                .mapToDouble(interval -> IntStream.range(0, count)
                                .mapToDouble(interval.conditions()::availableKw)
                                .sum()
                        / panelKw)
                .toArray();
        if (Arrays.stream(shares).noneMatch(share -> share > 0)) {
            throw new InputException(
                    "--pv needs the sun: give --curve a column pv_pu, or readings of the feeder's own inverters");
        }
        return interval -> Math.min(1, shares[interval]);
    }

    private Feeder withTiesClosed(Feeder feeder) {
        List<Element> elements =
                feeder.network().elements().stream().map(PlanCommand::closed).toList();
        if (elements.equals(feeder.network().elements())) {
            output.warn(List.of("--close-ties changes nothing, since no branch is open."));
        }
        return feeder.withNetwork(feeder.network().withElements(elements));
    }

    private static Element closed(Element element) {
        if (element instanceof FixedAdmittance branch && branch.kind() == FixedAdmittance.Kind.BRANCH) {
            List<Terminal> terminals = branch.terminals().stream()
                    .map(terminal -> terminal.switched(true))
                    .toList();
            return new FixedAdmittance(
                    branch.name(), branch.kind(), terminals, branch.admittance(), branch.links(), branch.ratingsAmps());
        }
        return element instanceof Line line ? line.switched(true) : element;
    }

    /** Before the search, which may take minutes. */
    private void checkDevicesFile(LoadedFeeder loaded) {
        Path file = devicesFile;
        if (file == null) {
            return;
        }
        Path parent = file.toAbsolutePath().getParent();
        if (Files.isDirectory(file) || parent == null || !Files.isDirectory(parent) || !Files.isWritable(parent)) {
            throw new InputException(file, "--write-devices needs a file in a folder that exists and can be written");
        }
        if (Stream.concat(loaded.files().stream(), Stream.ofNullable(curve)).anyMatch(input -> isSame(input, file))) {
            throw new InputException(file, "this is one of the plan's inputs; give --write-devices another name");
        }
    }

    private static boolean isSame(Path input, Path file) {
        try {
            return Files.exists(file) && Files.exists(input) && Files.isSameFile(input, file);
        } catch (IOException e) {
            throw new InputException(file, "cannot be examined: " + e.getMessage());
        }
    }

    private void writeDevices(Feeder feeder, Plan plan) {
        if (devicesFile == null) {
            return;
        }
        DeviceTableWriter.write(
                devicesFile, plan.devicesOf(feeder), feeder.network().balanced());
        if (!options.isSolar() && plan.devices().stream().anyMatch(device -> device.kind() == DeviceKind.GENERATOR)) {
            output.warn(List.of(
                    "Generators are written as type pv, but were planned to run all day. A replay matches the plan only if its"
                            + " recording makes their whole size available at every hour; --pv plans solar."));
        }
    }
}
