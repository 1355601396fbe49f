package org.feedertwin.twin.estimate;

import java.util.Objects;
import org.feedertwin.network.Device;
import org.feedertwin.twin.forecast.Smoothing;
import org.feedertwin.twin.forecast.SunModel.Sighting;
import org.feedertwin.twin.intake.Sample;
import org.feedertwin.twin.message.Command;
import org.jspecify.annotations.Nullable;

/**
 * One device in one interval: what it reported, and what it had been told.
 *
 * @param command the latest sent to it
 * @param inForce whether that was for this interval; if not, the device was on its fallback
 */
record Witness(
        Device device, @Nullable Sample sample, @Nullable Command command, boolean inForce, Conduct conduct) {
    private double orderedKvar() {
        return command == null || !inForce ? 0 : command.qKvar();
    }

    private double limitKw() {
        Double limit = command == null
                ? null
                : inForce ? command.pLimitKw() : command.fallback().pLimitKw();
        return device.activeLimitKw(limit == null ? device.kva() : limit, orderedKvar());
    }

    @Nullable
    Sighting sighting() {
        if (sample == null || !device.isPv()) {
            return null;
        }
        double producedKw = Math.max(0, sample.pKw());
        Double reported = sample.availableKw();
        if (reported != null) {
            return new Sighting(Math.min(device.kva(), Math.max(producedKw, reported)), true);
        }
        double tolerance = Conduct.toleranceKw(device, limitKw());
        boolean atLimit = Math.abs(producedKw - limitKw()) <= tolerance;
        // An inverter that shows no output under a small but real limit is in the dark, not held back.
        boolean dark = producedKw < limitKw() / 2;
        return new Sighting(producedKw, (!atLimit || dark) && !mayHaveMissedCommand());
    }

    /** If so, it was held to some other limit. */
    private boolean mayHaveMissedCommand() {
        Double kvar = sample == null ? null : sample.qKvar();
        return command != null
                && inForce
                && kvar != null
                && !conduct.disobeys()
                && conduct.missesReactive(device, command, kvar)
                && Objects.requireNonNull(sample).pKw() > Conduct.SURELY_AWAKE * device.kva();
    }

    double kw(double availableKw) {
        if (sample != null) {
            return sample.pKw();
        }
        return Math.min(availableKw, conduct.ignoresLimit() ? device.kva() : limitKw());
    }

    double kvar(double availableKw) {
        Double reported = sample == null ? null : sample.qKvar();
        if (reported != null) {
            return reported;
        }
        double most = device.reactiveLimitKvar(availableKw, 1);
        return Smoothing.clamp(conduct.disobeys() ? conduct.kvar() : orderedKvar(), -most, most);
    }

    Conduct judged(double availableKw, boolean interrupted) {
        return sample == null
                ? conduct.unheard()
                : conduct.judged(device, inForce && !interrupted ? command : null, sample, availableKw);
    }
}
