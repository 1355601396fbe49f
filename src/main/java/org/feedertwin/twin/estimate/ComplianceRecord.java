package org.feedertwin.twin.estimate;

import org.feedertwin.network.Device;
import org.feedertwin.twin.forecast.Smoothing;
import org.feedertwin.twin.intake.Sample;
import org.jspecify.annotations.Nullable;

/**
 * One device's record. A lapse that a lost command would explain is one strike; producing more than any command allowed
 * is enough by itself. Strikes are cleared only by following a command that made a difference.
 *
 * @param kw what it last produced
 * @param kvar its last reactive power while awake
 * @param silent for how many intervals it has not reported, up to a few
 */
public record ComplianceRecord(
        String device, double kw, double kvar, int limitStrikes, int reactiveStrikes, int silent) {
    private static final int STRIKES_OUT = 3;
    private static final int LONG_SILENCE = 3;

    /** The share of an interval for which the command before may still have been in force. */
    private static final double HANDOVER = 0.2;

    private static final double METER_ERROR = 0.03;

    /** With this share of its rating available on average, an inverter was awake throughout. */
    static final double SURELY_AWAKE = 3 * Device.WAKE_SHARE;

    public ComplianceRecord {
        kw = Smoothing.stored(kw);
        kvar = Smoothing.stored(kvar);
    }

    public boolean ignoresLimit() {
        return limitStrikes >= STRIKES_OUT;
    }

    public boolean ignoresReactive() {
        return reactiveStrikes >= STRIKES_OUT;
    }

    public boolean disobeys() {
        return ignoresLimit() || ignoresReactive();
    }

    public boolean hasLapsed() {
        return limitStrikes + reactiveStrikes > 0;
    }

    /** Whether it may have lost its link, and be on its fallback. */
    public boolean outOfTouch() {
        return silent >= LONG_SILENCE - 1;
    }

    ComplianceRecord unheard() {
        return new ComplianceRecord(
                device, kw, kvar, limitStrikes, reactiveStrikes, Math.min(LONG_SILENCE, silent + 1));
    }

    /**
     * @param command null if it is not known what the device should have done
     * @param fallbackKw the most that its fallback allows
     */
    ComplianceRecord judged(
            Device unit, @Nullable CommandedRange command, double fallbackKw, Sample sample, double availableKw) {
        boolean awake = availableKw >= SURELY_AWAKE * unit.solarKw();
        Double reported = awake ? sample.qKvar() : null;
        int limit = command == null ? limitStrikes : limitStrikes(unit, command, fallbackKw, sample.pKw(), availableKw);
        int reactive = command == null || reported == null ? reactiveStrikes : reactiveStrikes(unit, command, reported);
        if (unit.isPv() && !ignoresReactive() && reactive >= STRIKES_OUT) {
            // It may be deaf to its limit too, so that is doubted until it has been seen to keep one.
            limit = Math.max(1, limit);
        }
        return new ComplianceRecord(device, sample.pKw(), reported == null ? kvar : reported, limit, reactive, 0);
    }

    static double toleranceKw(Device unit, double limitKw) {
        return 0.01 * unit.kva() + METER_ERROR * limitKw;
    }

    private int limitStrikes(
            Device unit, CommandedRange command, double fallbackKw, double producedKw, double availableKw) {
        double limit = Math.min(command.mostLimitKw(), unit.kva());
        double tolerance = toleranceKw(unit, limit);
        if (producedKw > limit + 2 * tolerance + HANDOVER * Math.max(0, kw - limit)) {

            boolean excusable = limitStrikes == 0 && producedKw <= Math.max(kw, fallbackKw) + 2 * tolerance;
            return Math.min(STRIKES_OUT + 1, limitStrikes + (excusable ? 1 : STRIKES_OUT));
        }
        boolean heldBack = producedKw >= command.leastLimitKw() - tolerance
                && producedKw <= limit + tolerance
                && availableKw > producedKw + 4 * tolerance;
        return heldBack ? forgiven(limitStrikes) : limitStrikes;
    }

    private int reactiveStrikes(Device unit, CommandedRange command, double reportedKvar) {
        if (missesReactive(unit, command, reportedKvar)) {
            return Math.min(STRIKES_OUT + 1, reactiveStrikes + 1);
        }
        double tolerance = toleranceKvar(unit, command);
        boolean moved = Math.abs(command.nearestKvar(0)) > 2 * tolerance
                || Math.abs(command.nearestKvar(kvar) - kvar) > 2 * tolerance;
        return moved ? forgiven(reactiveStrikes) : reactiveStrikes;
    }

    boolean missesReactive(Device unit, CommandedRange command, double reportedKvar) {
        double wanted = command.nearestKvar(reportedKvar);
        return unit.kvar() > 0
                && Math.abs(reportedKvar - wanted) > toleranceKvar(unit, command) + HANDOVER * Math.abs(kvar - wanted);
    }

    private static double toleranceKvar(Device unit, CommandedRange command) {
        return Math.max(0.05 * unit.kvar(), 0.02 * unit.kva()) + METER_ERROR * Math.abs(command.nearestKvar(0));
    }

    private static int forgiven(int strikes) {
        return strikes > STRIKES_OUT ? STRIKES_OUT : 0;
    }
}
