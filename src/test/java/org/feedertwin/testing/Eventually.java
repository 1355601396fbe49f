package org.feedertwin.testing;

import java.time.Duration;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** Waits for a condition, with patience enough for a loaded machine. */
public final class Eventually {
    /** {@code -Dpatience=SECONDS} gives up sooner. */
    public static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("patience", 120));

    private Eventually() {}

    public static ConditionFactory eventually() {
        return Awaitility.await()
                .atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(25))
                .dontCatchUncaughtExceptions();
    }
}
