package org.feedertwin.cli;

import java.io.PrintWriter;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The {@code --json} option, and where a command's results and warnings go. */
final class Output {
    private static final int MOST_WARNINGS = 12;

    @Spec
    private CommandSpec command;

    @Option(names = "--json", description = "Print one JSON object instead of tables.")
    private boolean json;

    boolean isJson() {
        return json;
    }

    PrintWriter out() {
        return command.commandLine().getOut();
    }

    PrintWriter err() {
        return command.commandLine().getErr();
    }

    void print(JsonObject result) {
        result.print(out());
    }

    void warn(List<String> warnings) {
        warn(err(), warnings);
    }

    static void warn(PrintWriter err, List<String> warnings) {
        warnings.stream().limit(MOST_WARNINGS).forEach(text -> err.println("warning: " + TextTable.printable(text)));
        if (warnings.size() > MOST_WARNINGS) {
            err.println("warning: " + (warnings.size() - MOST_WARNINGS) + " more; 'feedertwin check' lists them all.");
        }
    }

    ProgressBar progress(String label, long total) {
        return new ProgressBar(err(), label, total);
    }
}
