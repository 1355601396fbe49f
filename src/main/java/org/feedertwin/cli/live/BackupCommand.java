package org.feedertwin.cli.live;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.feedertwin.cli.print.ExitStatus;
import org.feedertwin.service.store.Archive;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "backup",
        header = "Copy serve's data directory, whether or not it is running.",
        description = "The copy is a data directory itself: to restore it, give it to serve as --data.",
        footerHeading = "%nExample:%n",
        footer = "  feedertwin backup backups/monday --data feedertwin-data")
public final class BackupCommand implements Callable<Integer> {

    @Parameters(paramLabel = "DIR", description = "The folder to write.")
    private Path target;

    @Mixin
    private DataOption data;

    @Spec
    private CommandSpec command;

    @Override
    public Integer call() {
        try (var archive = new Archive(data.folder())) {
            archive.copyTo(target);
        }
        command.commandLine().getErr().println("Copied " + data.folder() + " to " + target + ".");
        return ExitStatus.DONE;
    }
}
