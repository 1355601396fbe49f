package org.feedertwin.service.kafka;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.Observer;
import org.feedertwin.twin.Receipt;

/** Counts what a service tells its observers. */
final class Tally implements Observer {
    final AtomicInteger accepted = new AtomicInteger();
    final AtomicInteger refused = new AtomicInteger();
    final AtomicInteger unread = new AtomicInteger();
    final AtomicInteger undelivered = new AtomicInteger();
    final Set<String> served = ConcurrentHashMap.newKeySet();
    final Map<String, Boolean> brokers = new ConcurrentHashMap<>();

    @Override
    public void serving(FeederView feeder) {
        served.add(feeder.id());
    }

    @Override
    public void released(String feeder) {
        served.remove(feeder);
    }

    @Override
    public void received(String feeder, Receipt receipt) {
        accepted.addAndGet(receipt.accepted().size());
        refused.addAndGet(receipt.refused().size());
    }

    @Override
    public void unread(String feeder, int count) {
        unread.addAndGet(count);
    }

    @Override
    public void broker(String broker, boolean connected) {
        brokers.put(broker, connected);
    }

    @Override
    public void undelivered(int feeders) {
        undelivered.set(feeders);
    }
}
