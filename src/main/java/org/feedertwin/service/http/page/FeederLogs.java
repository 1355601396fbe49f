package org.feedertwin.service.http.page;

import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.Observer;
import org.feedertwin.service.history.DecisionRecord;
import org.feedertwin.twin.Outcome;
import org.feedertwin.twin.Receipt;

/** Keeps a log for each feeder that this instance runs. */
@Singleton
final class FeederLogs implements Observer {

    private final Map<String, FeederLog> logs = new ConcurrentHashMap<>();
    private final Set<String> brokersDown = new ConcurrentSkipListSet<>();

    List<String> brokersDown() {
        return List.copyOf(brokersDown);
    }

    Optional<FeederLog> of(String feeder) {
        return Optional.ofNullable(logs.get(feeder));
    }

    @Override
    public void serving(FeederView view) {
        of(view.id())
                .ifPresentOrElse(
                        log -> log.changed(view.twin().feeder()), () -> logs.put(view.id(), new FeederLog(view)));
    }

    @Override
    public void released(String feeder) {
        logs.remove(feeder);
    }

    @Override
    public void received(String feeder, Receipt receipt) {
        if (!receipt.accepted().isEmpty()) {
            of(feeder).ifPresent(FeederLog::heard);
        }
    }

    @Override
    public void decided(String feeder, Outcome outcome, Duration latency) {
        of(feeder).ifPresent(log -> log.decided(DecisionRecord.of(outcome)));
    }

    @Override
    public void broker(String broker, boolean connected) {
        if (connected) {
            brokersDown.remove(broker);
        } else {
            brokersDown.add(broker);
        }
    }
}
