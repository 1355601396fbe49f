package org.feedertwin.cli.live;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.feedertwin.service.Logs;
import org.feedertwin.service.Observer;
import org.feedertwin.service.Service;
import org.jboss.logging.Logger;

/** What a live command has opened. It is all closed at the end or on a signal, the latest first. */
final class LiveProcess implements AutoCloseable {
    private final Deque<AutoCloseable> resources = new ArrayDeque<>();
    private boolean closed;

    LiveProcess() {
        Logs.toStandardError();
        Runtime.getRuntime().addShutdownHook(new Thread(this::close, "feedertwin-stop"));
    }

    synchronized <T extends AutoCloseable> T own(T resource) {
        resources.push(resource);
        return resource;
    }

    /** @return completes when either service has ended by itself */
    synchronized CompletableFuture<?> start(LiveCommand.Launch launch, Stream<Observer> observers) {
        Service first = own(launch.service());
        Service second = launch.beside();
        if (closed) {
            return first.finished();
        }
        first.start(Observer.all(
                Stream.concat(observers, Stream.of(launch.console())).toList()));
        if (second == null) {
            return first.finished();
        }
        own(second).start(Observer.NONE);
        return CompletableFuture.anyOf(first.finished(), second.finished());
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
