package org.feedertwin.twin;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.feedertwin.flow.Violation;
import org.feedertwin.network.Device;
import org.feedertwin.network.Lever;
import org.feedertwin.network.Switchgear;
import org.feedertwin.twin.estimate.ComplianceRecord;
import org.feedertwin.twin.estimate.FlexibleRecord;
import org.feedertwin.twin.estimate.SwitchgearRecord;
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

    static final String MEASURED = " was measured";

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
                        "%s%s: %.4f against a limit of %.4f",
                        worst.describe(),
                        MEASURED,
                        worst.value(),
                        worst.limit()));
    }

    static Optional<Alarm> changedFeeder(List<String> loosened) {
        return loosened.isEmpty()
                ? Optional.empty()
                : Optional.of(new Alarm(
                        Alarm.Kind.FEEDER_CHANGED,
                        null,
                        String.join("; ", loosened) + ". Restore the file, or acknowledge this to accept it"));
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

    /** Of batteries, chargers, regulators and capacitors. */
    static List<Alarm> ofDisobedience(
            List<FlexibleRecord> flexible, Switchgear commanded, List<SwitchgearRecord> switchgear) {
        List<Alarm> alarms = new ArrayList<>();
        addSome(
                alarms,
                flexible.stream()
                        .filter(FlexibleRecord::disobeys)
                        .map(each -> plannedAround(each.device(), " does not keep to the power that it is told"))
                        .toList());
        for (int k = 0; k < switchgear.size(); k++) {
            Instant retry = switchgear.get(k).stuckUntil();
            if (retry != null) {
                alarms.add(plannedAround(
                        commanded.units().get(k).name(),
                        "  did not go where it was told, and is tried again at " + retry));
            }
        }
        return alarms;
    }

    /** Of the batteries that take a setpoint, and whose charge cannot be known. */
    static List<Alarm> ofCharge(List<Device> devices, List<FlexibleRecord> records) {
        List<Alarm> alarms = new ArrayList<>();
        addSome(
                alarms,
                IntStream.range(0, devices.size())
                        .filter(d -> records.get(d).basis() == FlexibleRecord.Basis.IMPOSSIBLE
                                || (devices.get(d).accepts(Lever.SETPOINT)
                                        && records.get(d).socPct() == null))
                        .mapToObj(records::get)
                        .map(each -> new Alarm(
                                Alarm.Kind.MODEL_MISMATCH,
                                each.device(),
                                each.device()
                                        + (each.socPct() == null
                                                ? " has reported no soc_pct"
                                                : " reports a charge of " + each.socPct()
                                                        + " %, which its range or its power rules out")
                                        + "; it is planned as idle"))
                        .toList());
        return alarms;
    }

    private static Alarm plannedAround(String device, String fault) {
        return new Alarm(Alarm.Kind.DISOBEDIENT_DEVICE, device, device + fault + "; the others are planned around it");
    }

    private static Alarm disobedient(ComplianceRecord conduct) {
        String what = conduct.ignoresLimit()
                ? " produces more than its limit"
                : " does not give the reactive power asked of it";
        return plannedAround(conduct.device(), what);
    }

    static void addSome(List<Alarm> alarms, List<Alarm> found) {
        alarms.addAll(found.subList(0, Math.min(MOST_NAMED, found.size())));
        if (found.size() > MOST_NAMED) {
            alarms.add(new Alarm(found.get(0).kind(), null, "and " + (found.size() - MOST_NAMED) + " more like these"));
        }
    }
}
