package org.feedertwin.service.http;

import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.QuarkusApplication;
import io.quarkus.runtime.ShutdownEvent;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.feedertwin.service.Observer;
import org.feedertwin.service.Service;

/**
 * Runs one service under Quarkus until it finishes or the process is told to stop. Beans may inject the {@link Service}
 * and the {@link HttpSettings}.
 */
@Singleton
public final class Application implements QuarkusApplication {
    /** Quarkus makes the beans itself, and there is one application in a process, so the hand-over is static. */
    private static final AtomicReference<Launch> LAUNCH = new AtomicReference<>();

    private record Launch(Service service, HttpSettings http, Observer console, Runnable started, Runnable stopped) {}

    @Inject
    @Any
    Instance<Observer> observers;

    /**
     * Blocks until the service has been closed.
     *
     * @param console an observer beside those that are beans
     * @param started called once HTTP listens and the service has started
     * @param stopped must close the service. After a signal, nothing later is sure to run.
     * @return whether Quarkus ran without a fault
     */
    public static boolean serve(
            Service service, HttpSettings http, Observer console, Runnable started, Runnable stopped) {
        LAUNCH.set(new Launch(service, http, console, started, stopped));
        System.setProperty("quarkus.http.host", http.address().getHostAddress());
        System.setProperty("quarkus.http.port", String.valueOf(http.port()));
        var failed = new AtomicBoolean();
        Quarkus.run(Application.class, (status, failure) -> failed.set(failure != null));
        return !failed.get();
    }

    private static Launch launch() {
        return Objects.requireNonNull(LAUNCH.get(), "Quarkus was started without a service");
    }

    @Override
    public int run(String... arguments) {
        Launch launch = launch();
        launch.service()
                .start(Observer.all(Stream.concat(observers.stream(), Stream.of(launch.console()))
                        .toList()));
        launch.started().run();
        CompletableFuture<Void> ending =
                launch.service().finished().whenComplete((nothing, failure) -> Quarkus.asyncExit());
        Quarkus.waitForExit();
        ending.cancel(false);
        return 0;
    }

    static void stop(@Observes ShutdownEvent event) {
        launch().stopped().run();
    }

    @Produces
    @Singleton
    static Service service() {
        return launch().service();
    }

    @Produces
    @Singleton
    static HttpSettings http() {
        return launch().http();
    }
}
