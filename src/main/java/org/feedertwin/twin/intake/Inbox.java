package org.feedertwin.twin.intake;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Readings that wait for a decision. */
public record Inbox(@Nullable Instant newest, List<String> heard) {
    public static final Inbox EMPTY = new Inbox(null, List.of());
}
