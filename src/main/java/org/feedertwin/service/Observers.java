package org.feedertwin.service;

import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.feedertwin.twin.Outcome;
import org.feedertwin.twin.Receipt;
import org.jboss.logging.Logger;

/** Several observers as one. */
record Observers(List<Observer> observers) implements Observer {
    private static final Logger LOG = Logger.getLogger(Observers.class);

    @Override
    public void serving(FeederView feeder) {
        tell(observer -> observer.serving(feeder));
    }

    @Override
    public void released(String feeder) {
        tell(observer -> observer.released(feeder));
    }

    @Override
    public void received(String feeder, Receipt receipt) {
        tell(observer -> observer.received(feeder, receipt));
    }

    @Override
    public void unread(String feeder, int count) {
        tell(observer -> observer.unread(feeder, count));
    }

    @Override
    public void decided(String feeder, Outcome outcome, Duration latency) {
        tell(observer -> observer.decided(feeder, outcome, latency));
    }

    @Override
    public void broker(String broker, boolean connected) {
        tell(observer -> observer.broker(broker, connected));
    }

    @Override
    public void undelivered(int feeders) {
        tell(observer -> observer.undelivered(feeders));
    }

    private void tell(Consumer<Observer> news) {
        for (Observer observer : observers) {
            try {
                news.accept(observer);
            } catch (RuntimeException e) {
                LOG.error("An observer failed", e);
            }
        }
    }
}
