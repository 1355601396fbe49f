package org.feedertwin.service.http;

import jakarta.inject.Singleton;
import jakarta.ws.rs.core.Response;
import java.time.Instant;
import java.util.Optional;
import org.feedertwin.format.Names;
import org.feedertwin.format.recording.Times;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.Host;
import org.feedertwin.service.Service;
import org.feedertwin.service.history.History;
import org.jspecify.annotations.Nullable;

/** Finds the feeder that a route names. */
@Singleton
public final class ServedFeeders {
    private final Service service;

    ServedFeeders(Service service) {
        this.service = service;
    }

    public Host host() {
        if (service instanceof Host host) {
            return host;
        }
        throw HttpError.of(Response.Status.NOT_FOUND, "this process runs no twin");
    }

    public FeederView view(String id) {
        String name = Names.normal(id);
        return host().feeder(name)
                .orElseThrow(() -> host().owner(name).isPresent()
                        ? new Host.UnavailableException("the feeder has just moved to another instance")
                        : HttpError.of(Response.Status.NOT_FOUND, "there is no feeder " + Names.quote(id)));
    }

    public History history(String id) {
        return host().history(view(id).id());
    }

    /** A time in a query; without an offset, in the feeder's zone. */
    public static Optional<Instant> time(FeederView feeder, String name, @Nullable String text) {
        return Optional.ofNullable(text)
                .map(given -> Times.parse(given, feeder.twin().feeder().site().timezone(), cause -> {
                    throw HttpError.of(Response.Status.BAD_REQUEST, name + ": " + cause);
                }));
    }
}
