package org.feedertwin.twin.estimate;

import java.util.Objects;
import java.util.OptionalDouble;
import org.feedertwin.network.Battery;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.twin.forecast.Smoothing;
import org.feedertwin.twin.intake.Sample;
import org.jspecify.annotations.Nullable;

/**
 * What is known of one battery or charger.
 *
 * @param kw what it last injected
 * @param socPct a battery's charge; null while nothing tells
 * @param strikes for how many intervals in a row it has not kept to its setpoint or its import limit
 */
public record FlexibleRecord(
        String device, double kw, @Nullable Double socPct, Basis basis, int strikes) {
    /** How the charge was come by. */
    public enum Basis {
        REPORTED,
        /** From an earlier one, and the power since. */
        RECKONED,
        /** Reported, but out of range or at odds with the power. */
        IMPOSSIBLE
    }

    /** One lapse may be a lost command. */
    private static final int STRIKES_OUT = 2;

    /** A charge may miss the reckoned one by this much, and by this share of its change. */
    private static final double GAUGE_ERROR_PCT = 5;

    private static final double CHANGE_ERROR = 0.25;

    /** A power may miss its command by this share of the rating, and by this share of the change that was asked. */
    private static final double POWER_ERROR = 0.05;

    private static final double HANDOVER = 0.2;

    public FlexibleRecord {
        kw = Smoothing.stored(kw);
    }

    static FlexibleRecord unknown(String device) {
        return new FlexibleRecord(device, 0, null, Basis.RECKONED, 0);
    }

    public boolean disobeys() {
        return strikes >= STRIKES_OUT;
    }

    /** Empty unless it can be believed. */
    public OptionalDouble storedKwh(Battery battery) {
        return socPct == null || basis == Basis.IMPOSSIBLE
                ? OptionalDouble.empty()
                : OptionalDouble.of(socPct / 100 * battery.kwh());
    }

    /**
     * @param sample of what it injected
     * @param told null unless one command held throughout
     * @param hours since this record's own time; NaN after a gap
     */
    FlexibleRecord after(Device unit, @Nullable Sample sample, @Nullable DeviceSettings told, double hours) {
        double nowKw = sample != null ? sample.pKw() : told == null ? kw : Objects.requireNonNullElse(told.pKw(), kw);
        FlexibleRecord next = unit.resource() instanceof Battery battery
                ? charged(battery, nowKw, sample == null ? null : sample.socPct(), hours)
                : new FlexibleRecord(device, nowKw, null, basis, strikes);
        return sample == null || told == null || (told.pKw() == null && told.importLimitKw() == null)
                ? next
                : new FlexibleRecord(device, nowKw, next.socPct, next.basis, strikes(unit, told, sample, next));
    }

    private FlexibleRecord charged(Battery battery, double nowKw, @Nullable Double reportedPct, double hours) {
        double beforePct = Objects.requireNonNullElse(socPct, Double.NaN);
        double reckonedPct = 100 * battery.chargeAfter(beforePct / 100 * battery.kwh(), nowKw, hours) / battery.kwh();
        if (reportedPct == null) {
            boolean lost = Double.isNaN(reckonedPct) || basis == Basis.IMPOSSIBLE;
            return new FlexibleRecord(
                    device, nowKw, lost ? null : Smoothing.clamp(reckonedPct, 0, 100), Basis.RECKONED, strikes);
        }
        boolean jumped = basis != Basis.RECKONED
                && Math.abs(reportedPct - reckonedPct)
                        > GAUGE_ERROR_PCT + CHANGE_ERROR * Math.abs(reckonedPct - beforePct);
        return new FlexibleRecord(
                device,
                nowKw,
                reportedPct,
                jumped || reportedPct < 0 || reportedPct > 100 ? Basis.IMPOSSIBLE : Basis.REPORTED,
                strikes);
    }

    /** Strikes are cleared only by keeping to a command that made a difference. */
    private int strikes(Device unit, DeviceSettings told, Sample sample, FlexibleRecord next) {
        Double setKw = told.pKw();
        double aimKw = setKw == null
                ? -Math.min(unit.kva(), told.mostImportKw())
                : unit.activeLimitKw(setKw, Objects.requireNonNullElse(sample.qKvar(), 0.0));
        double toleranceKw = POWER_ERROR * unit.kva() + HANDOVER * Math.abs(aimKw - kw);
        if (Math.abs(sample.pKw() - aimKw) <= toleranceKw) {
            return Math.abs(aimKw - (setKw == null ? -unit.kva() : 0)) > toleranceKw ? 0 : strikes;
        }
        boolean excused = setKw == null ? sample.pKw() > aimKw : next.hasRunOut(unit, setKw);
        return excused ? strikes : Math.min(STRIKES_OUT, strikes + 1);
    }

    private boolean hasRunOut(Device unit, double setKw) {
        return socPct != null
                && unit.resource() instanceof Battery battery
                && (setKw < 0
                        ? socPct > 100 - GAUGE_ERROR_PCT
                        : setKw > 0 && socPct < battery.reservePct() + GAUGE_ERROR_PCT);
    }
}
