package org.feedertwin.twin;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.feedertwin.flow.Violation;
import org.feedertwin.network.Node;
import org.feedertwin.twin.estimate.Calibration;
import org.feedertwin.twin.estimate.ComplianceRecord;
import org.feedertwin.twin.estimate.Estimator;
import org.feedertwin.twin.estimate.Memory;
import org.feedertwin.twin.estimate.PhaseFinder;
import org.feedertwin.twin.intake.Telemetry;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.plan.Expectation;
import org.feedertwin.twin.plan.Fallbacks;
import org.feedertwin.twin.plan.OperatingEnvelopes;
import org.jspecify.annotations.Nullable;

/** Words the alarms. */
final class Alarms {
    /** Of one kind in one decision; the rest are counted. */
    private static final int MOST_NAMED = 20;

    private Alarms() {}

    static Alarm stale(Telemetry telemetry) {
        return new Alarm(
                Alarm.Kind.STALE_TELEMETRY,
                null,
                "none of " + telemetry.expected() + " meters reported the interval from " + telemetry.start());
    }

    static Alarm failed(String why) {
        return new Alarm(Alarm.Kind.SOLVE_FAILED, null, why);
    }

    static Alarm failed(RuntimeException e) {
        StackTraceElement[] trace = e.getStackTrace();
        return failed("the calculation broke off: " + e + (trace.length == 0 ? "" : " at " + trace[0]));
    }

    static Alarm measured(Violation worst) {
        return new Alarm(
                Alarm.Kind.LIMITS_VIOLATED,
                worst.where(),
                String.format(
                        Locale.ROOT,
                        "%s was measured: %.4f against a limit of %.4f",
                        worst.describe(),
                        worst.value(),
                        worst.limit()));
    }

    static Alarm missedDeadline() {
        return new Alarm(Alarm.Kind.MISSED_DEADLINE, null, "the decision took too long and was abandoned");
    }

    static String reasonForFallback(@Nullable Alarm cause, Mode mode) {
        if (mode == Mode.FALLBACK) {
            return "fallback: set by the operator";
        }
        return "fallback: "
                + (cause == null
                        ? "no readings yet"
                        : cause.kind().name().toLowerCase(Locale.ROOT).replace('_', ' '));
    }

    /** All that holds for a decision, its cause for falling back first. */
    static List<Alarm> of(
            @Nullable Alarm cause,
            Memory memory,
            List<ComplianceRecord> conduct,
            Fallbacks fallbacks,
            OperatingEnvelopes plan,
            Expectation expected) {
        List<Alarm> alarms = new ArrayList<>();
        if (cause != null) {
            alarms.add(cause);
        }
        expected.violations().stream()
                .findFirst()
                .map(worst -> new Alarm(
                        Alarm.Kind.LIMITS_VIOLATED,
                        worst.where(),
                        String.format(
                                Locale.ROOT,
                                "%s is expected: %.4f against a limit of %.4f",
                                worst.describe(),
                                worst.value(),
                                worst.limit())))
                .or(() -> Optional.ofNullable(plan.passed())
                        .map(limit -> new Alarm(
                                Alarm.Kind.LIMITS_VIOLATED, null, "no command prevents " + limit + " under every sun")))
                .ifPresent(alarms::add);
        addSome(
                alarms,
                conduct.stream()
                        .filter(ComplianceRecord::disobeys)
                        .map(Alarms::disobedient)
                        .toList());
        addSome(
                alarms,
                memory.calibration().biases().stream()
                        .filter(Calibration.Bias::mismatched)
                        .map(
                                bias -> new Alarm(
                                        Alarm.Kind.MODEL_MISMATCH,
                                        bias.meter(),
                                        "the voltage at " + bias.meter()
                                                + " is too far from the model's and is not used; check its phase, its scaling and the switches"))
                        .toList());
        if (fallbacks.unsafe() != null) {
            alarms.add(new Alarm(
                    Alarm.Kind.UNSAFE_FALLBACK, null, "on some days the fallbacks give " + fallbacks.unsafe()));
        }
        List<String> isolated = expected.flow().powerFlow().isolatedBuses();
        if (!isolated.isEmpty()) {
            String more = isolated.size() == 1 ? "" : " or " + (isolated.size() - 1) + " more";
            alarms.add(new Alarm(
                    Alarm.Kind.ISOLATED_BUSES, isolated.get(0), "no source reaches bus " + isolated.get(0) + more));
        }
        return alarms;
    }

    /** What one interval's readings lack or contradict. */
    static List<Alarm> ofReadings(
            Telemetry telemetry, Estimator.Estimate estimate, List<PhaseFinder.WrongPhase> phases) {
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
        addSome(alarms, mismatches);
        return alarms;
    }

    private static Alarm disobedient(ComplianceRecord conduct) {
        String what = conduct.ignoresLimit()
                ? " produces more than its limit"
                : " does not give the reactive power asked of it";
        return new Alarm(
                Alarm.Kind.DISOBEDIENT_DEVICE,
                conduct.device(),
                conduct.device() + what + "; the others are planned around it");
    }

    private static void addSome(List<Alarm> alarms, List<Alarm> found) {
        alarms.addAll(found.subList(0, Math.min(MOST_NAMED, found.size())));
        if (found.size() > MOST_NAMED) {
            alarms.add(new Alarm(found.get(0).kind(), null, "and " + (found.size() - MOST_NAMED) + " more like these"));
        }
    }
}
