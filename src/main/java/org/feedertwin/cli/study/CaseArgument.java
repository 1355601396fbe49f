package org.feedertwin.cli.study;

import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.feedertwin.cli.print.Output;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.TextFile;
import org.feedertwin.format.matpower.MatpowerReader;
import org.feedertwin.study.grid.Grid;
import picocli.CommandLine.Parameters;

/** The MATPOWER case of a study. */
final class CaseArgument {
    @Parameters(index = "0", paramLabel = "CASE", description = "A MATPOWER case (.m).")
    private Path file;

    String name() {
        return TextFile.nameOf(file).replaceFirst("(?i)\\.m$", "");
    }

    /** The energised part of the case. What was skipped or assumed is printed as warnings. */
    Grid load(boolean withCosts, Output output) {
        if (!Names.normal(TextFile.nameOf(file)).endsWith(".m")) {
            throw new InputException(
                    file, "this study needs a MATPOWER case (.m); 'solve' and 'plan' work on other feeders");
        }
        MatpowerReader.Case read = MatpowerReader.readCase(file, withCosts);
        Grid grid = read.grid().energised();
        Set<String> isolated = new LinkedHashSet<>();
        read.grid().buses().forEach(bus -> isolated.add(bus.name()));
        grid.buses().forEach(bus -> isolated.remove(bus.name()));
        output.warn(read.notes());
        if (!isolated.isEmpty()) {
            output.warn(List.of("These buses reach no reference bus and are left out: " + Names.list(isolated) + "."));
        }
        return grid;
    }
}
