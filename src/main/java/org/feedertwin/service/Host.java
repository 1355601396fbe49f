package org.feedertwin.service;

import java.net.URI;
import java.util.List;
import java.util.Optional;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.service.history.History;
import org.feedertwin.service.host.ActRequest;

/**
 * Runs twins, and shows them to operators. It answers only for the feeders that this instance runs: HTTP forwards any
 * request under {@code /api/v1/feeders/{id}} to the feeder's {@link #owner}, and merges the lists of the {@link #peers}.
 */
public interface Host extends Service {
    /** The request cannot be met just now, as while a feeder moves between instances. HTTP answers 503. */
    final class UnavailableException extends RuntimeException {
        private static final long serialVersionUID = 1L;

        public UnavailableException(String reason) {
            super(reason);
        }
    }

    /** Those that this instance runs, in order of id. */
    List<FeederView> feeders();

    /** Empty if this instance does not run it. */
    Optional<FeederView> feeder(String id);

    /** Of a feeder that this instance runs. */
    History history(String id);

    /**
     * Returns once the act has taken effect and is stored.
     *
     * @throws IllegalArgumentException if the twin refuses it
     */
    RecordedAct apply(String id, ActRequest request);

    /** The base address, such as {@code http://10.0.0.7:8080}, of the other instance that runs a feeder. */
    default Optional<URI> owner(String id) {
        return Optional.empty();
    }

    /** The base addresses of the other instances. */
    default List<URI> peers() {
        return List.of();
    }
}
