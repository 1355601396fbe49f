package org.feedertwin.twin;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.feedertwin.network.Node;
import org.feedertwin.twin.estimate.Calibration;
import org.feedertwin.twin.estimate.Estimator;
import org.feedertwin.twin.estimate.Memory;
import org.feedertwin.twin.estimate.MeterEvidence;
import org.feedertwin.twin.estimate.PhaseFinder;
import org.feedertwin.twin.intake.Telemetry;
import org.feedertwin.twin.message.Alarm;

/** Words what readings lack, and what they show to be wrong in the records. */
final class ReadingAlarms {
    /** Less than these is ordinary: IEEE 1547 allows a device's sensor 1 %. */
    private static final double SENSOR_SHARE = 0.01;

    private static final double IMPEDANCE_SHARE = 0.1;
    private static final double DEVIATIONS = 3;

    private ReadingAlarms() {}

    /** What one interval's readings lack or contradict. */
    static List<Alarm> of(Telemetry telemetry, Estimator.Estimate estimate, List<PhaseFinder.WrongPhase> phases) {
        List<Alarm> alarms = new ArrayList<>();
        List<String> missing = telemetry.missing();
        if (!missing.isEmpty() || 2 * telemetry.samples().size() < telemetry.expected()) {
            alarms.add(new Alarm(
                    Alarm.Kind.MISSING_METERS,
                    missing.isEmpty() ? null : missing.get(0),
                    missing.isEmpty()
                            ? telemetry.samples().size() + " of " + telemetry.expected()
                                    + " meters reported the interval from " + telemetry.start()
                            : missing.get(0)
                                    + (missing.size() == 1 ? " has" : " and " + (missing.size() - 1) + " more have")
                                    + " stopped reporting"));
        }
        List<Alarm> mismatches = new ArrayList<>();
        Calibration calibration = estimate.memory().calibration();
        Calibration.Jump jump = calibration.jump();
        if (jump != null) {
            mismatches.add(new Alarm(
                    Alarm.Kind.MODEL_MISMATCH,
                    null,
                    String.format(
                            Locale.ROOT,
                            "all voltages have moved by %+.1f %% at once; the limits are held at both levels for %.0f more hours",
                            100 * (calibration.source() - jump.from()),
                            jump.hoursLeft())));
        }
        estimate.outvoted()
                .forEach(reading -> mismatches.add(new Alarm(
                        Alarm.Kind.MODEL_MISMATCH,
                        reading.meter(),
                        String.format(
                                Locale.ROOT,
                                "%s reported %.1f kW, but the other measurements say %.1f; the reading is not used",
                                reading.meter(),
                                reading.reportedKw(),
                                reading.estimatedKw()))));
        phases.forEach(wrong -> mismatches.add(new Alarm(
                Alarm.Kind.MODEL_MISMATCH,
                "load." + wrong.load(),
                wrong.load() + " is recorded on phase " + Node.letter(wrong.recorded())
                        + ", but its voltage is that of phase " + Node.letter(wrong.found())
                        + (wrong.sure() ? ", where the twin now has it" : "; the twin is not yet sure"))));
        mismatches.addAll(ofRecords(estimate.memory()));
        Alarms.addSome(alarms, mismatches);
        return alarms;
    }

    private static List<Alarm> ofRecords(Memory memory) {
        List<Alarm> found = new ArrayList<>();
        for (MeterEvidence each : memory.records().meters()) {
            if (each.isStuck()) {
                found.add(mismatch(
                        each.meter(), "%s repeats one reading while the feeder moves, and is not used", each.meter()));
            } else if (each.exportsUnexplained()) {
                found.add(mismatch(
                        each.meter(),
                        "%s exports up to %.1f kW, with nothing on record to export: PV that is not registered, or a reversed meter",
                        each.meter(),
                        each.exportKw()));
            }
        }
        Calibration calibration = memory.calibration();
        calibration.biases().stream()
                .filter(bias -> !bias.mismatched() && Math.abs(bias.mean()) > SENSOR_SHARE + DEVIATIONS * bias.doubt())
                .forEach(bias -> found.add(mismatch(
                        bias.meter(),
                        "the voltage at %s reads %+.1f %% throughout, which the twin allows for",
                        bias.meter(),
                        100 * bias.mean())));
        calibration.biases().stream()
                .filter(Calibration.Bias::mismatched)
                .forEach(bias -> found.add(mismatch(
                        bias.meter(),
                        "the voltage at %s is too far from the model's and is not used; check its phase, its scaling and the switches",
                        bias.meter())));
        if (Math.abs(calibration.impedance()) > IMPEDANCE_SHARE + DEVIATIONS * calibration.impedanceDeviation()) {
            found.add(mismatch(
                    "impedance",
                    "voltages move %+.0f %% more than the impedances say, which the twin allows for; audit names the sections",
                    100 * calibration.impedance()));
        }
        return found;
    }

    @SuppressWarnings("AnnotateFormatMethod") // Error Prone's annotations are not a dependency.
    private static Alarm mismatch(String subject, String format, Object... values) {
        return new Alarm(Alarm.Kind.MODEL_MISMATCH, subject, String.format(Locale.ROOT, format, values));
    }
}
