package org.feedertwin.simulation;

import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.feedertwin.network.Feeder;
import org.jspecify.annotations.Nullable;

/**
 * @param start of the first interval
 * @param end of the last
 * @param accounts in the order of the settings' policies
 * @param stepped whether the recording was finer than the interval, so that limits were judged over windows
 * @param tuned the curves of {@link Policy#TUNED_LOCAL}, if that was replayed
 */
public record ReplayResult(
        Feeder feeder,
        ReplaySettings settings,
        Instant start,
        Instant end,
        Map<Policy, Account> accounts,
        boolean stepped,
        @Nullable SharedCurves tuned) {

    public ReplayResult {
        accounts = Collections.unmodifiableMap(new LinkedHashMap<>(accounts));
    }

    public ReplayResult(
            Feeder feeder, ReplaySettings settings, Instant start, Instant end, Map<Policy, Account> accounts) {
        this(feeder, settings, start, end, accounts, false, null);
    }

    public Account account(Policy policy) {
        return Objects.requireNonNull(accounts.get(policy), () -> policy.label() + " was not replayed");
    }
}
