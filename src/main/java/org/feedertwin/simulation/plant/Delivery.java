package org.feedertwin.simulation.plant;

import java.time.Duration;
import org.feedertwin.twin.message.Reading;

/** A reading on its way; {@code delay} counts from the end of its interval, in simulated time. */
public record Delivery(Reading reading, Duration delay) {}
