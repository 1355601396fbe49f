package org.feedertwin.twin.intake;

import org.jspecify.annotations.Nullable;

/** One meter's means over as much of an interval as it reported. */
public record Sample(
        double pKw,
        @Nullable Double qKvar,
        @Nullable Double vVolts,
        @Nullable Double availableKw) {}
