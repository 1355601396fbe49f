package org.feedertwin.service;

import java.time.Duration;
import java.util.List;
import org.feedertwin.twin.Outcome;
import org.feedertwin.twin.Receipt;

/**
 * Hears what a service does, for metrics, the live page and the console. Calls come from any thread, though in order
 * for one feeder's decisions, and must be quick. Every CDI bean of this type is attached before the service starts.
 */
public interface Observer {
    Observer NONE = new Observer() {};

    /** This instance has begun to run a feeder, or has taken up its changed file. */
    default void serving(FeederView feeder) {}

    /** This instance no longer runs it. */
    default void released(String feeder) {}

    /** The twin has sorted some readings. */
    default void received(String feeder, Receipt receipt) {}

    /** Messages, or items of an array, that never reached the twin: unreadable, or beyond the feeder's backlog. */
    default void unread(String feeder, int count) {}

    /**
     * A decision is stored, and on its way to the broker.
     *
     * @param latency from the arrival of the event that led to it
     */
    default void decided(String feeder, Outcome outcome, Duration latency) {}

    /**
     * Called at start-up with false, and then at each change.
     *
     * @param broker "mqtt" or "kafka"
     */
    default void broker(String broker, boolean connected) {}

    /** For how many feeders a gateway's MQTT broker acknowledges commands, and does not pass them on. */
    default void undelivered(int feeders) {}

    /** Tells each in turn. One that throws is logged, and stops neither the others nor the service. */
    static Observer all(List<? extends Observer> observers) {
        return new Observers(List.copyOf(observers));
    }
}
