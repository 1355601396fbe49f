package org.feedertwin.cli.live;

import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.QuarkusApplication;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.quarkus.runtime.annotations.CommandLineArguments;
import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.feedertwin.cli.print.ExitStatus;
import org.feedertwin.format.InputException;
import org.feedertwin.service.Health;
import org.feedertwin.service.Observer;
import org.feedertwin.service.Service;
import org.feedertwin.service.Threads;
import org.feedertwin.service.http.HttpSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** The Quarkus application behind the live commands. Beans may inject the {@link Service} and the {@link HttpSettings}. */
@Singleton
public final class LiveApplication implements QuarkusApplication {
    /** What to run where there is no command line, as under {@code @QuarkusTest}. */
    @ConfigMapping(prefix = "feedertwin.startup")
    interface Startup {
        @WithDefault("demo")
        List<String> command();
    }

    private final LiveProcess process = new LiveProcess();
    private final CommandLine line;
    private final HttpSettings http;
    private final LiveCommand.Launch launch;
    private CompletableFuture<?> finished = new CompletableFuture<>();

    LiveApplication(
            @CommandLineArguments String @Nullable [] typed,
            Startup startup,
            @ConfigProperty(name = "quarkus.http.port") int port) {
        line = parse(typed == null || typed.length == 0 ? startup.command() : List.of(typed));
        LiveCommand command = line.getCommand();
        HttpSettings address = HttpSettings.closed(port);
        LiveCommand.Launch opened;
        try {
            address = command.http().on(port);
            opened = command.open(process, address);
        } catch (InputException e) {
            // Thrown from here, it would reach the user as a stack trace.
            opened = new LiveCommand.Launch(new FailedService(e), Observer.NONE, "", null);
        }
        http = address;
        launch = opened;
    }

    private static CommandLine parse(List<String> words) {
        var line = new CommandLine(
                        switch (words.get(0)) {
                            case "serve" -> new ServeCommand();
                            case "gateway" -> new GatewayCommand();
                            case "edge" -> new EdgeCommand();
                            case "simulate" -> new SimulateCommand();
                            case "demo" -> new DemoCommand();
                            default -> throw new InputException(words.get(0) + " does not run under Quarkus");
                        })
                .setOut(new PrintWriter(System.out, true, StandardCharsets.UTF_8))
                .setErr(new PrintWriter(System.err, true, StandardCharsets.UTF_8))
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true);
        line.parseArgs(words.subList(1, words.size()).toArray(String[]::new));
        return line;
    }

    /** Starts Quarkus on the command line of {@code command}, and returns the exit status. */
    static int run(CommandSpec command, HttpOptions options, int port) {
        options.quarkusSettings(port).forEach(System::setProperty);
        var status = new AtomicInteger();
        Quarkus.run(
                LiveApplication.class,
                (code, failure) -> status.set(failure == null ? code : ExitStatus.BUG),
                command.root().commandLine().getParseResult().originalArgs().toArray(String[]::new));
        return status.get();
    }

    void start(@Observes StartupEvent event, @Any Instance<Observer> observers) {
        finished = process.start(launch, observers.stream());
    }

    /** Called once HTTP listens. */
    @Override
    public int run(String... arguments) {
        launch.greeting().lines().forEach(line.getErr()::println);
        CompletableFuture<?> ending = finished.whenComplete((nothing, failure) -> Quarkus.asyncExit());
        Quarkus.waitForExit();
        ending.cancel(false);
        try {
            Threads.result(finished.isDone() ? finished : CompletableFuture.completedFuture(null));
            return ExitStatus.DONE;
        } catch (InputException e) {
            line.getErr().println("error: " + e.getMessage());
            return ExitStatus.BAD_INPUT;
        }
    }

    void stop(@Observes ShutdownEvent event) {
        process.close();
    }

    @Produces
    @Singleton
    Service service() {
        return launch.service();
    }

    @Produces
    @Singleton
    HttpSettings http() {
        return http;
    }

    private record FailedService(InputException cause) implements Service {
        @Override
        public void start(Observer observer) {}

        @Override
        public Health readiness() {
            return Health.down("stopping");
        }

        @Override
        public Health liveness() {
            return readiness();
        }

        @Override
        public CompletableFuture<Void> finished() {
            return CompletableFuture.failedFuture(cause);
        }

        @Override
        public void close() {}
    }
}
