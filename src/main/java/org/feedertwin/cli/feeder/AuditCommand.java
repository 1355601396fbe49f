package org.feedertwin.cli.feeder;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.feedertwin.cli.option.FeederArgument;
import org.feedertwin.cli.print.ExitStatus;
import org.feedertwin.cli.print.JsonObject;
import org.feedertwin.cli.print.Output;
import org.feedertwin.cli.print.TextTable;
import org.feedertwin.format.OutputFolder;
import org.feedertwin.format.feeder.DeviceTableWriter;
import org.feedertwin.format.opendss.CorrectionScript;
import org.feedertwin.format.recording.MeasurementsFile;
import org.feedertwin.format.report.AuditPage;
import org.feedertwin.format.table.CsvOutput;
import org.feedertwin.network.CustomerSite;
import org.feedertwin.network.Feeder;
import org.feedertwin.twin.audit.Audit;
import org.feedertwin.twin.audit.Finding;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "audit",
        header = "Find where measured powers and voltages contradict the model.",
        description =
                "It looks for wrong phases, impedances and source levels, unregistered PV, and faulty meters. It changes none of your files.",
        footerHeading = "%nExample:%n",
        footer = "  feedertwin audit feeder.yaml measured.csv --out audit")
public final class AuditCommand implements Callable<Integer> {
    private static final List<String> COLUMNS = List.of("kind", "element", "recorded", "found", "confidence", "note");

    @Mixin
    private FeederArgument feederArgument;

    @Parameters(index = "1", paramLabel = "RECORDING", description = "A table of time,device,p_kw,q_kvar,v_volts.")
    private Path file;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Write the findings, a page of evidence and the corrections there.")
    private @Nullable Path folder;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        Feeder feeder = feederArgument.load().feeder();
        MeasurementsFile.Measurements measured = MeasurementsFile.read(file, feeder);
        output.warn(measured.notes());
        Audit audit = Audit.of(feeder, measured.telemetry());
        if (audit.unsolved() > 0) {
            output.warn(List.of("No power flow fits " + audit.unsolved() + " of "
                    + audit.starts().size() + " intervals, which are left out; check that p_kw is in kW."));
        }
        if (folder != null) {
            output.err()
                    .println(new OutputFolder(folder)
                            .table(
                                    "findings.csv",
                                    COLUMNS,
                                    audit.findings().stream()
                                            .map(finding -> cells(finding).stream()
                                                    .map(CsvOutput::text)
                                                    .toList()))
                            .text("audit.html", AuditPage.html(feeder, audit))
                            .text("corrections.dss", CorrectionScript.of(feeder, audit.corrections()))
                            .text(
                                    "corrected-devices.csv",
                                    DeviceTableWriter.text(
                                            CustomerSite.moved(
                                                            feeder,
                                                            audit.corrections().phases())
                                                    .devices()
                                                    .stream()
                                                    .filter(device -> device.stated() == null)
                                                    .toList(),
                                            feeder.network().balanced()))
                            .write());
        }
        if (output.isJson()) {
            output.print(json(feeder, audit));
        } else {
            print(audit);
            audit.unsettled().forEach(text -> output.out().println(TextTable.printable(text)));
        }
        return audit.unsolved() == audit.starts().size() ? ExitStatus.NO_SOLUTION : ExitStatus.DONE;
    }

    private static List<String> cells(Finding finding) {
        return List.of(
                kind(finding),
                finding.element(),
                finding.recorded(),
                finding.found(),
                TextTable.fixed(finding.confidence(), 3),
                finding.note());
    }

    private static String kind(Finding finding) {
        return finding.kind().name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    private static JsonObject json(Feeder feeder, Audit audit) {
        return new JsonObject()
                .put("feeder", feeder.id())
                .put("intervals", audit.starts().size())
                .put("unsolved_intervals", audit.unsolved())
                .put("voltage_error_pu", audit.voltageErrorPu())
                .put("corrected_voltage_error_pu", audit.correctedErrorPu())
                .put(
                        "findings",
                        audit.findings().stream()
                                .map(finding -> new JsonObject()
                                        .put("kind", kind(finding))
                                        .put("element", finding.element())
                                        .put("recorded", finding.recorded())
                                        .put("found", finding.found())
                                        .put("confidence", finding.confidence())
                                        .put("note", finding.note()))
                                .toList())
                .put("unsettled", audit.unsettled());
    }

    private void print(Audit audit) {
        output.out()
                .println("Over " + audit.starts().size() + " intervals, measured voltages differ from the model's by "
                        + TextTable.fixed(audit.voltageErrorPu(), 4) + " pu (root mean square).");
        if (audit.findings().isEmpty()) {
            output.out().println("Nothing contradicts the records.");
            return;
        }
        output.out()
                .println("With the phases below, they differ by " + TextTable.fixed(audit.correctedErrorPu(), 4)
                        + " pu.");
        output.out().println();
        var table = new TextTable(COLUMNS.toArray(String[]::new));
        audit.findings().forEach(finding -> table.row(cells(finding).toArray()));
        table.print(output.out());
    }
}
