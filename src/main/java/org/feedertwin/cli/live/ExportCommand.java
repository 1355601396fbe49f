package org.feedertwin.cli.live;

import java.io.FilterWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.feedertwin.cli.option.FeederArgument;
import org.feedertwin.cli.option.PeriodFlags;
import org.feedertwin.cli.print.ExitStatus;
import org.feedertwin.cli.print.Output;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.store.Export;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "export",
        header = "Write what serve stored as a long recording.",
        description = "An inverter's p_kw is the power that was available, as reported or as the twin estimated it."
                + " It may be run while serve is running.",
        footerHeading = "%nExample:%n",
        footer = {"  feedertwin export suburb > days.csv", "  feedertwin replay suburb days.csv"})
public final class ExportCommand implements Callable<Integer> {
    @Mixin
    private FeederArgument feederArgument;

    @Mixin
    private StoredHistoryOptions stored;

    @Mixin
    private Output output;

    @Mixin
    private PeriodFlags periodFlags;

    @Option(names = "--out", paramLabel = "FILE", description = "Write here, and not to standard output.")
    private @Nullable Path out;

    @Spec
    private CommandSpec command;

    @Override
    public Integer call() {
        Feeder feeder = feederArgument.load().feeder();
        PeriodFlags.Period period = periodFlags.period(feeder.site().timezone());
        report(stored.read(feeder, (archive, id) -> write(new Export(archive, id, feeder), period)));
        return ExitStatus.DONE;
    }

    private Export.Summary write(Export export, PeriodFlags.Period period) {
        try {
            Writer writer = out == null ? standardOutput() : Files.newBufferedWriter(out);
            return export.write(writer, output.isJson(), period.first(), period.until());
        } catch (IOException | UncheckedIOException e) {
            throw new InputException(
                    (out == null ? "standard output" : out) + " cannot be written: is its folder there, with room?");
        }
    }

    /** It stays open, and reports the failures that a PrintWriter keeps to itself. */
    private Writer standardOutput() {
        PrintWriter shared = command.commandLine().getOut();
        return new FilterWriter(shared) {
            @Override
            public void close() throws IOException {
                if (shared.checkError()) {
                    throw new IOException("a write failed");
                }
            }
        };
    }

    private void report(Export.Summary summary) {
        PrintWriter err = command.commandLine().getErr();
        if (!summary.strangers().isEmpty()) {
            Output.warn(
                    err,
                    List.of("The feeder no longer has these, so they are left out: "
                            + Names.list(summary.strangers())));
        }
        if (summary.rows() == 0) {
            Output.warn(err, List.of("No readings are stored" + (periodFlags.isGiven() ? " for that time." : ".")));
        } else {
            err.println("Wrote " + summary.rows() + " rows for " + summary.intervals() + " intervals.");
        }
    }
}
