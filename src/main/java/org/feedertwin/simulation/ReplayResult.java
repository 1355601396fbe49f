package org.feedertwin.simulation;

import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.feedertwin.network.Feeder;

/**
 * @param start of the first interval
 * @param end of the last
 * @param accounts in the order of the settings' policies
 */
public record ReplayResult(
        Feeder feeder, ReplaySettings settings, Instant start, Instant end, Map<Policy, Account> accounts) {

    public ReplayResult {
        accounts = Collections.unmodifiableMap(new LinkedHashMap<>(accounts));
    }

    public Account account(Policy policy) {
        return Objects.requireNonNull(accounts.get(policy), () -> policy.label() + " was not replayed");
    }
}
