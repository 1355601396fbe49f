package org.feedertwin.twin.estimate;

import java.util.Objects;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceOutput;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.twin.forecast.SunModel.Sighting;
import org.feedertwin.twin.intake.Sample;
import org.feedertwin.twin.message.Command;
import org.jspecify.annotations.Nullable;

/**
 * One device in one interval: what it reported, and what it had been told.
 *
 * @param command the latest sent to it
 * @param inForce whether that was for this interval; if not, the device was on its fallback
 * @param voltagePu what it reported, over its base
 * @param siteKw what the rest of its site drew; null if that is not known
 */
record DeviceObservation(
        Device device,
        @Nullable Sample sample,
        @Nullable Command command,
        boolean inForce,
        ComplianceRecord compliance,
        @Nullable Double voltagePu,
        @Nullable Double siteKw) {

    private DeviceSettings settings() {
        return command == null
                ? device.uncommanded()
                : inForce ? command.settings() : command.fallback().settings();
    }

    private CommandedRange range(DeviceSettings settings) {
        return CommandedRange.of(
                device, settings, sample == null ? device.solarKw() : Math.max(0, sample.pKw()), voltagePu, siteKw);
    }

    @Nullable
    Sighting sighting() {
        if (sample == null || !device.isPv()) {
            return null;
        }
        double producedKw = Math.max(0, sample.pKw());
        Double reported = sample.availableKw();
        if (reported != null) {
            return new Sighting(Math.min(device.kva(), Math.max(producedKw, reported)), true, Double.POSITIVE_INFINITY);
        }
        CommandedRange told = range(settings());
        double kvar = told.nearestKvar(Objects.requireNonNullElse(sample.qKvar(), 0.0));
        double leastKw = device.activeLimitKw(Math.min(device.kva(), told.leastLimitKw()), kvar);
        double mostKw = device.activeLimitKw(Math.min(device.kva(), told.mostLimitKw()), kvar);
        double tolerance = ComplianceRecord.toleranceKw(device, mostKw);
        boolean atLimit = producedKw >= leastKw - tolerance && producedKw <= mostKw + tolerance;
        // An inverter that shows no output under a small but real limit is in the dark, not held back.
        boolean dark = producedKw < leastKw / 2;
        boolean missed = mayHaveMissedCommand(sample, told);
        return new Sighting(
                producedKw,
                (!atLimit || dark) && !missed,
                leastKw == mostKw && !missed && !compliance.hasLapsed() ? mostKw : Double.POSITIVE_INFINITY);
    }

    /** If so, it was held to some other limit. */
    private boolean mayHaveMissedCommand(Sample reported, CommandedRange told) {
        Double kvar = reported.qKvar();
        return inForce
                && kvar != null
                && !compliance.disobeys()
                && compliance.missesReactive(device, told, kvar)
                && reported.pKw() > ComplianceRecord.SURELY_AWAKE * device.kva();
    }

    boolean dependsOnUnknownVoltage() {
        return voltagePu == null
                && (sample == null || sample.qKvar() == null)
                && (settings().hasCurves() || device.preset() != null);
    }

    /** What it reported, and for the rest what it would do at this voltage unless it reported its own. */
    DeviceOutput output(double availableKw, double likelyPu) {
        DeviceSettings followed = compliance.ignoresLimit() ? DeviceSettings.FREE : settings();
        DeviceOutput likely = device.respond(
                compliance.disobeys() ? followed.withReactive(compliance.kvar()) : followed,
                availableKw,
                Objects.requireNonNullElse(voltagePu, likelyPu));
        // What follows its owner and not a command most likely goes on as it was.
        double kw = device.draws() && followed.pKw() == null
                ? Math.max(compliance.kw(), -followed.mostImportKw())
                : Math.min(likely.pKw(), range(followed).mostLimitKw());
        return sample == null
                ? new DeviceOutput(kw, likely.qKvar())
                : new DeviceOutput(sample.pKw(), Objects.requireNonNullElse(sample.qKvar(), likely.qKvar()));
    }

    ComplianceRecord judged(double availableKw, boolean interrupted) {
        return sample == null
                ? compliance.unheard()
                : compliance.judged(
                        device,
                        inForce && !interrupted ? range(settings()) : null,
                        command == null
                                ? 0
                                : range(command.fallback().settings()).mostLimitKw(),
                        sample,
                        availableKw);
    }
}
