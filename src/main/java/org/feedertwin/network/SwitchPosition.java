package org.feedertwin.network;

import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Where a regulator or a capacitor is told to stand. With neither a tap nor steps, it follows its own control. */
public record SwitchPosition(
        @Nullable Integer tap, @Nullable List<Boolean> steps) {
    public static final SwitchPosition LOCAL = new SwitchPosition(null, null);

    public SwitchPosition {
        steps = steps == null ? null : List.copyOf(steps);
    }

    /** Such as "tap -3", "steps on, off" or "its own control". */
    public String describe() {
        if (steps != null) {
            return steps.stream().map(in -> in ? "on" : "off").collect(Collectors.joining(", ", "steps ", ""));
        }
        return tap == null ? "its own control" : "tap " + tap;
    }
}
