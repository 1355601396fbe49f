package org.feedertwin.cli.feeder;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.cli.option.FeederArgument;
import org.feedertwin.cli.option.RecordingFlags;
import org.feedertwin.cli.print.ExitStatus;
import org.feedertwin.cli.print.JsonObject;
import org.feedertwin.cli.print.Output;
import org.feedertwin.cli.print.TextTable;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.format.InputException;
import org.feedertwin.format.OutputFolder;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.opendss.ScriptWriter;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.format.report.SettingsCells;
import org.feedertwin.format.table.CsvOutput;
import org.feedertwin.network.Curve;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.simulation.Account;
import org.feedertwin.simulation.FixedCurves;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "curves",
        header = "Design fixed volt-watt and volt-var curves for each device, for a feeder with no communications.",
        description =
                "They hold the limits on any plausible day. A recording gives the loads and the source to design for, and is replayed under them.",
        footerHeading = "%nExamples:%n",
        footer = {"  feedertwin curves clouds --out settings", "  feedertwin curves feeder.yaml summer.csv --json"})
public final class CurvesCommand implements Callable<Integer> {

    @Mixin
    private FeederArgument feederArgument;

    @Parameters(index = "1", arity = "0..1", paramLabel = "RECORDING", description = RecordingFlags.DESCRIPTION)
    private @Nullable Path recordingFile;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Write curves.csv there, and curves.dss with OpenDSS's InvControl.")
    private @Nullable Path folder;

    @Mixin
    private RecordingFlags recordingFlags;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        LoadedFeeder loaded = feederArgument.load();
        Feeder feeder = loaded.feeder();
        if (feeder.devices().isEmpty()) {
            throw new InputException(
                    "the feeder has no inverter or SVC to set; list them under 'devices' in feeder.yaml");
        }
        boolean recorded = recordingFile != null || Recordings.hasOwn(loaded);
        if (!recorded) {
            recordingFlags.refuseWithoutFile();
            output.warn(
                    List.of(
                            "No recording: the curves are designed for the network file's loads and source, and are not replayed."));
        }
        FixedCurves curves = FixedCurves.design(feeder, recorded ? recordingFlags.open(loaded, recordingFile) : null);
        if (folder != null) {
            write(folder, loaded.isOpenDss(), feeder, curves.settings());
        }
        if (output.isJson()) {
            output.print(json(feeder, curves));
        } else {
            print(feeder, curves);
        }
        if (curves.unsafe() == null && curves.violations() == 0) {
            return ExitStatus.DONE;
        }
        output.err()
                .println("error: no curves were found that keep the limits; these come closest. Still passed: "
                        + (curves.unsafe() == null
                                ? curves.violations() + " times in the recording"
                                : TextTable.printable(curves.unsafe()))
                        + ".");
        return ExitStatus.NO_SOLUTION;
    }

    private void write(Path to, boolean isOpenDss, Feeder feeder, List<DeviceSettings> settings) {
        OutputFolder files = new OutputFolder(to)
                .table(
                        "curves.csv",
                        Stream.of(
                                        Stream.of("device", "p_limit_kw"),
                                        Stream.of(SettingsCells.columns()),
                                        Stream.of("import_limit_kw"))
                                .flatMap(names -> names)
                                .toList(),
                        IntStream.range(0, settings.size())
                                .mapToObj(d -> Stream.concat(
                                                Stream.of(
                                                        CsvOutput.text(feeder.devices()
                                                                .get(d)
                                                                .id()),
                                                        SettingsCells.cell(
                                                                settings.get(d).pLimitKw())),
                                                Stream.concat(
                                                        SettingsCells.of(settings.get(d)),
                                                        Stream.of(SettingsCells.cell(
                                                                settings.get(d).importLimitKw()))))
                                        .toList()));
        if (!isOpenDss) {
            output.warn(List.of("curves.dss is not written, since the network is not OpenDSS's."));
        } else {
            files.text("curves.dss", ScriptWriter.curves(new PowerFlow(feeder), settings));
        }
        output.err().println(files.write());
    }

    private static JsonObject json(Feeder feeder, FixedCurves curves) {
        Account trial = curves.trial();
        return new JsonObject()
                .put("feeder", feeder.id())
                .put("unsafe", curves.unsafe())
                .put(
                        "replay",
                        trial == null
                                ? null
                                : new JsonObject()
                                        .put("windows", trial.windows().count())
                                        .put("violation_windows", curves.violations())
                                        .put("v_max_window_pu", trial.windows().vMaxPu())
                                        .put("curtailed_kwh", trial.curtailedKwh())
                                        .put("waste_kwh", trial.wasteKwh())
                                        .put("worst_customer_pct", trial.worstCustomerPct()))
                .put(
                        "devices",
                        IntStream.range(0, curves.settings().size())
                                .mapToObj(d -> {
                                    DeviceSettings settings = curves.settings().get(d);
                                    return new JsonObject()
                                            .put(
                                                    "device",
                                                    feeder.devices().get(d).id())
                                            .put("p_limit_kw", settings.pLimitKw())
                                            .put("import_limit_kw", settings.importLimitKw())
                                            .put("volt_watt", points(settings.voltWatt()))
                                            .put("volt_var", points(settings.voltVar()))
                                            .put("response_s", settings.responseS());
                                })
                                .toList());
    }

    private static @Nullable List<List<Double>> points(@Nullable Curve curve) {
        return curve == null
                ? null
                : curve.points().stream()
                        .map(point -> List.of(point.vPu(), point.power()))
                        .toList();
    }

    private void print(Feeder feeder, FixedCurves curves) {
        var table = new TextTable(
                "device", "p_limit_kw", "volt_watt (pu:kW)", "volt_var (pu:kvar)", "response_s", "import_limit_kw");
        for (int d = 0; d < curves.settings().size(); d++) {
            DeviceSettings settings = curves.settings().get(d);
            table.row(
                    feeder.devices().get(d).id(),
                    SettingsCells.cell(settings.pLimitKw()),
                    text(settings.voltWatt()),
                    text(settings.voltVar()),
                    SettingsCells.cell(settings.responseS()),
                    SettingsCells.cell(settings.importLimitKw()));
        }
        table.print(output.out());
        Account trial = curves.trial();
        if (trial != null) {
            output.out().println();
            output.out()
                    .println("Replayed: " + curves.violations() + " violations in "
                            + trial.windows().count() + " windows, " + TextTable.fixed(trial.wasteKwh(), 1)
                            + " kWh wasted, and " + TextTable.fixed(trial.worstCustomerPct(), 1)
                            + " % of the worst customer's sun curtailed.");
        }
    }

    private static String text(@Nullable Curve curve) {
        return curve == null
                ? ""
                : curve.points().stream()
                        .map(point -> TextTable.fixed(point.vPu(), 4) + ":" + TextTable.fixed(point.power(), 2))
                        .collect(Collectors.joining(" "));
    }
}
