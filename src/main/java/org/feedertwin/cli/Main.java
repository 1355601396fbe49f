package org.feedertwin.cli;

import io.quarkus.runtime.LaunchMode;
import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.annotations.QuarkusMain;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.feedertwin.cli.feeder.AuditCommand;
import org.feedertwin.cli.feeder.CheckCommand;
import org.feedertwin.cli.feeder.CurvesCommand;
import org.feedertwin.cli.feeder.FlowCommand;
import org.feedertwin.cli.feeder.HostingCommand;
import org.feedertwin.cli.feeder.ReplayCommand;
import org.feedertwin.cli.feeder.SolveCommand;
import org.feedertwin.cli.live.AclCommand;
import org.feedertwin.cli.live.BackupCommand;
import org.feedertwin.cli.live.DemoCommand;
import org.feedertwin.cli.live.EdgeCommand;
import org.feedertwin.cli.live.ExportCommand;
import org.feedertwin.cli.live.GatewayCommand;
import org.feedertwin.cli.live.LiveApplication;
import org.feedertwin.cli.live.ScoreCommand;
import org.feedertwin.cli.live.ServeCommand;
import org.feedertwin.cli.live.SimulateCommand;
import org.feedertwin.cli.print.ExitStatus;
import org.feedertwin.cli.print.TextTable;
import org.feedertwin.cli.study.OpfCommand;
import org.feedertwin.cli.study.OrpdCommand;
import org.feedertwin.cli.study.PlanCommand;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** The entry point. Only the live commands start Quarkus, so the others begin at once. */
@QuarkusMain
@Command(
        name = "feedertwin",
        description = "A real-time controller and digital twin for electricity distribution feeders.",
        version = "feedertwin 0.1.0",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT)
public final class Main {
    private static final List<Class<?>> COMMANDS = List.of(
            CheckCommand.class,
            FlowCommand.class,
            SolveCommand.class,
            DemoCommand.class,
            ServeCommand.class,
            SimulateCommand.class,
            OpfCommand.class,
            OrpdCommand.class,
            GatewayCommand.class,
            EdgeCommand.class,
            ExportCommand.class,
            ScoreCommand.class,
            BackupCommand.class,
            AclCommand.class,
            ReplayCommand.class,
            HostingCommand.class,
            CurvesCommand.class,
            AuditCommand.class,
            PlanCommand.class,
            CommandLine.HelpCommand.class);

    private Main() {}

    public static void main(String[] args) {
        // Otherwise ojAlgo may print a notice among the results.
        System.setProperty("shut.up.ojAlgo", "true");
        if (LaunchMode.current() == LaunchMode.DEVELOPMENT) {
            // Under quarkus:dev the port is Quarkus's own, and the process outlives each reload.
            Quarkus.run(LiveApplication.class, args);
            return;
        }
        var out = new PrintWriter(System.out, true, StandardCharsets.UTF_8);
        var err = new PrintWriter(System.err, true, StandardCharsets.UTF_8);
        System.exit(run(out, err, args));
    }

    /** Runs one command line and returns its exit status. */
    public static int run(PrintWriter out, PrintWriter err, String... args) {
        int status;
        try {
            status = withCommands(args)
                    .setOut(out)
                    .setErr(err)
                    .setExpandAtFiles(false)
                    .setCaseInsensitiveEnumValuesAllowed(true)
                    .setParameterExceptionHandler((failure, typed) -> reportUsage(failure))
                    .setExecutionExceptionHandler(Main::report)
                    .execute(args);
        } catch (OutOfMemoryError e) {
            status = reportMemory(err);
        }
        out.flush();
        err.flush();
        return status;
    }

    /** Only the command that is named, if one is: building the options of all takes a quarter of a second. */
    private static CommandLine withCommands(String[] args) {
        List<Class<?>> named = COMMANDS.stream()
                .filter(type -> args.length > 0 && type != CommandLine.HelpCommand.class)
                .filter(type -> type.getAnnotation(Command.class).name().equals(args[0]))
                .limit(1)
                .toList();
        var line = new CommandLine(new Main());
        (named.isEmpty() ? COMMANDS : named).forEach(line::addSubcommand);
        return line;
    }

    /** One message, since a whole page of help would push it off the screen. With no command, that page is the answer. */
    private static int reportUsage(CommandLine.ParameterException failure) {
        CommandLine command = failure.getCommandLine();
        if (command.getParent() == null && !(failure instanceof CommandLine.UnmatchedArgumentException)) {
            command.usage(command.getErr());
        }
        Set<String> words = command.getParent() == null
                ? command.getSubcommands().keySet()
                : command.getCommandSpec().optionsMap().keySet();
        String near = failure instanceof CommandLine.UnmatchedArgumentException unmatched
                ? Names.didYouMean(unmatched.getUnmatched().get(0), words)
                : "";
        command.getErr()
                .println("error: " + TextTable.printable(String.valueOf(failure.getMessage())) + near + " (see '"
                        + command.getCommandSpec().qualifiedName() + " --help')");
        return ExitStatus.BAD_INPUT;
    }

    private static int report(Exception failure, CommandLine command, ParseResult parsed) {
        if (failure instanceof InputException) {
            command.getErr().println("error: " + failure.getMessage());
            return ExitStatus.BAD_INPUT;
        }
        // Work on other threads brings the error as a cause.
        if (Stream.<Throwable>iterate(failure, Objects::nonNull, Throwable::getCause)
                .anyMatch(OutOfMemoryError.class::isInstance)) {
            return reportMemory(command.getErr());
        }
        failure.printStackTrace(command.getErr());
        return ExitStatus.BUG;
    }

    private static int reportMemory(PrintWriter err) {
        err.println("error: this job takes " + InputException.outOfMemory());
        return ExitStatus.BAD_INPUT;
    }
}
