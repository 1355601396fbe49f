package org.feedertwin.service.sunspec;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;
import org.feedertwin.network.Curve;
import org.feedertwin.network.DeviceSettings;
import org.jspecify.annotations.Nullable;

/**
 * What a device is to do now, and afterwards if it hears no more.
 *
 * @param until when it is to go to {@code after}; null to keep {@code now} for good
 */
public record Setting(
        DeviceSettings now, DeviceSettings after, @Nullable Instant until) {
    /** A device cannot switch a curve on by itself, so where either has one, both get one. */
    Setting withCurvesOnBoth(double kw) {
        boolean watt = now.voltWatt() != null || after.voltWatt() != null;
        boolean reactive = now.voltVar() != null || after.voltVar() != null;
        UnaryOperator<DeviceSettings> curved = each -> each.withCurves(
                watt && each.voltWatt() == null ? Curve.of(1.09, kw, 1.1, kw) : each.voltWatt(),
                reactive && each.voltVar() == null
                        ? Curve.of(
                                0.95,
                                each.fixedKvar(),
                                0.99,
                                each.fixedKvar(),
                                1.01,
                                each.fixedKvar(),
                                1.05,
                                each.fixedKvar())
                        : each.voltVar());
        return new Setting(curved.apply(now), curved.apply(after), until);
    }

    /** For a reversion timer, where zero means never; empty unless the timer is {@code due} to be set. It counts from now, as earlier requests may have waited. */
    OptionalLong secondsLeft(InstantSource clock, boolean due) {
        return due
                ? OptionalLong.of(
                        until == null
                                ? 0
                                : Math.max(
                                        1,
                                        Duration.between(clock.instant(), until).toSeconds()))
                : OptionalLong.empty();
    }
}
