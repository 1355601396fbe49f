package org.feedertwin.cli.live;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.feedertwin.cli.print.ExitStatus;
import org.feedertwin.service.Logs;
import org.feedertwin.service.Observer;
import org.feedertwin.service.Service;
import org.feedertwin.service.Threads;
import org.feedertwin.service.http.Application;
import org.feedertwin.service.http.HttpSettings;
import org.jboss.logging.Logger;

/** The life of a live command: it runs a service until that finishes or a signal comes, and then closes everything. */
final class LiveProcess implements AutoCloseable {
    private final Deque<AutoCloseable> resources = new ArrayDeque<>();
    private boolean closed;

    LiveProcess() {
        Logs.toStandardError();
        Runtime.getRuntime().addShutdownHook(new Thread(this::close, "feedertwin-stop"));
    }

    /** Has a resource closed at the end, the latest first. */
    synchronized <T extends AutoCloseable> T own(T resource) {
        resources.push(resource);
        return resource;
    }

    /** Runs a service under Quarkus, and returns the exit status. {@code started} may print where it listens. */
    int run(Service service, HttpSettings http, Observer console, Runnable started) {
        own(service);
        return Application.serve(service, http, console, started, this::close) ? status(service) : ExitStatus.BUG;
    }

    /** Runs a service with no HTTP, and so without Quarkus. */
    int run(Service service, Observer console, Runnable started) {
        own(service);
        service.start(Observer.all(List.of(console)));
        started.run();
        service.finished().exceptionally(failure -> null).join();
        return status(service);
    }

    /** Starts a second service, whose end is also that of the first. It is closed before the first. */
    @SuppressWarnings("FutureReturnValueIgnored") // A failure is passed on.
    synchronized void runBeside(Service second, Service first) {
        if (closed) {
            return;
        }
        own(second).start(Observer.NONE);
        second.finished().whenComplete((nothing, failure) -> {
            if (failure == null) {
                first.finished().complete(null);
            } else {
                first.finished().completeExceptionally(failure);
            }
        });
    }

    private static int status(Service service) {
        if (service.finished().isDone()) {
            Threads.result(service.finished());
        }
        return ExitStatus.DONE;
    }

    @Override
    public synchronized void close() {
        closed = true;
        while (!resources.isEmpty()) {
            try {
                resources.pop().close();
            } catch (Exception e) {
                Logger.getLogger(LiveProcess.class).error("Something did not close cleanly", e);
            }
        }
    }
}
