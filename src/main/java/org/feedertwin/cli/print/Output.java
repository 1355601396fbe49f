package org.feedertwin.cli.print;

import java.io.PrintWriter;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The {@code --json} option, and where a command's results and warnings go. */
public final class Output {
    private static final int MOST_WARNINGS = 12;

    @Spec
    private CommandSpec command;

    @Option(names = "--json", description = "Print one JSON object instead of tables.")
    private boolean json;

    public boolean isJson() {
        return json;
    }

    public PrintWriter out() {
        return command.commandLine().getOut();
    }

    public PrintWriter err() {
        return command.commandLine().getErr();
    }

    public void print(JsonObject result) {
        result.print(out());
    }

    public void warn(List<String> warnings) {
        warn(err(), warnings);
    }

    public static void warn(PrintWriter err, List<String> warnings) {
        warnings.stream().limit(MOST_WARNINGS).forEach(text -> err.println("warning: " + TextTable.printable(text)));
        if (warnings.size() > MOST_WARNINGS) {
            err.println("warning: " + (warnings.size() - MOST_WARNINGS) + " more; 'feedertwin check' lists them all.");
        }
    }

    public ProgressBar progress(String label, long total) {
        return new ProgressBar(err(), label, total);
    }
}
