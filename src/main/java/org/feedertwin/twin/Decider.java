package org.feedertwin.twin;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.twin.estimate.ComplianceRecord;
import org.feedertwin.twin.estimate.ControlledNetwork;
import org.feedertwin.twin.estimate.Estimator;
import org.feedertwin.twin.estimate.FallbackBasis;
import org.feedertwin.twin.estimate.LateReadings;
import org.feedertwin.twin.estimate.MeasuredVoltages;
import org.feedertwin.twin.estimate.Memo;
import org.feedertwin.twin.estimate.Memory;
import org.feedertwin.twin.estimate.NetworkModel;
import org.feedertwin.twin.estimate.SwitchgearRecord;
import org.feedertwin.twin.forecast.DemandModel;
import org.feedertwin.twin.forecast.SunModel;
import org.feedertwin.twin.forecast.SunOutlook;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Telemetry;
import org.feedertwin.twin.intake.Timetable;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.plan.CurveShape;
import org.feedertwin.twin.plan.EnvelopePlanner;
import org.feedertwin.twin.plan.Expectation;
import org.feedertwin.twin.plan.Fallbacks;
import org.feedertwin.twin.plan.OperatingEnvelopes;
import org.feedertwin.twin.plan.PlannerSettings;
import org.feedertwin.twin.plan.PlanningCase;
import org.feedertwin.twin.plan.PositionPlanner;
import org.jspecify.annotations.Nullable;

/** Makes one decision: learns from the readings, if there are any, and plans the next interval or falls back. */
final class Decider {

    private static final int KEPT_FALLBACKS = 4;

    private record FallbackKey(NetworkModel.Key network, FallbackBasis basis, Set<String> unlimited) {}

    /**
     * What a decision starts from.
     *
     * @param known what it plans by, which is {@code memory} and any news that is not kept
     * @param cause why the fallbacks must be sent; null if there is no such reason
     * @param noticed what the readings have shown that the operator should know
     */
    private record Grounds(
            Memory memory,
            Memory known,
            @Nullable Alarm cause,
            List<Alarm> noticed,
            @Nullable Review review) {

        static Grounds of(Memory memory, @Nullable Alarm cause) {
            return new Grounds(memory, memory, cause, List.of(), null);
        }
    }

    final MeasuredVoltages voltages;
    private final Feeder feeder;
    private final Meters meters;
    private final Timetable timetable;
    private final PlannerSettings planning;
    private final NetworkModel model;
    private final SunModel sun;
    private final DemandModel demand;
    private final Estimator estimator;
    private final LateReadings late;
    private final StoragePlanner storage;
    private final Memo<FallbackKey, Fallbacks> fallbacks = new Memo<>(KEPT_FALLBACKS);

    /** Those that feeders of the same model have lately designed. All of them begin with the same. */
    private final Memo<FallbackKey, Fallbacks> siblingsFallbacks;

    /** @param sibling that of a feeder of the same model, if there is one */
    Decider(Feeder feeder, Meters meters, Timetable timetable, PlannerSettings planning, @Nullable Decider sibling) {
        this.feeder = feeder;
        this.meters = meters;
        this.timetable = timetable;
        this.planning = planning;
        model = sibling == null ? new NetworkModel(feeder) : sibling.model.sibling();
        siblingsFallbacks = sibling == null ? new Memo<>(KEPT_FALLBACKS) : sibling.siblingsFallbacks;
        sun = new SunModel(feeder);
        demand = new DemandModel(feeder, meters);
        estimator = new Estimator(model, meters, sun, demand);
        late = new LateReadings(estimator, meters, demand);
        storage = new StoragePlanner(model, sun, demand);
        voltages = new MeasuredVoltages(model, meters);
    }

    /** Decides the interval after one that has just been closed. */
    Decided after(TwinState state, Telemetry heard, Instant now) {
        SwitchingState told = Command.positions(feeder.rules().commanded(), state.commands(), heard.start());
        Telemetry telemetry = heard.assuming(told);
        Memory memory = state.memory()
                .withSwitchgear(SwitchgearRecord.after(feeder, state.memory(), heard.start(), told, heard.fresh()))
                .withSwitching(
                        state.memory().switching().then(telemetry.standing()).then(telemetry.fresh()));
        return decide(
                new Draft(
                        feeder,
                        timetable,
                        state.withInbox(state.inbox().withLateLearnt()),
                        timetable.end(telemetry.start()),
                        now),
                memory,
                () -> {
                    Memory taught = late.learn(memory, state.inbox().past());
                    if (telemetry.isStale()) {
                        return Grounds.of(taught.withInterrupted(false), Alarms.stale(telemetry));
                    }
                    return estimator
                            .estimate(taught, telemetry, state.commands())
                            .map(estimate -> new Grounds(
                                    estimate.memory(),
                                    estimate.memory(),
                                    null,
                                    noticed(telemetry, estimate),
                                    Reviews.of(
                                            feeder,
                                            meters,
                                            telemetry,
                                            estimate,
                                            state,
                                            !measured(telemetry, estimate.memory())
                                                    .isEmpty())))
                            .orElseGet(() -> Grounds.of(
                                    taught,
                                    Alarms.failed("no power flow fits the readings from " + telemetry.start())));
                });
    }

    private List<Alarm> noticed(Telemetry telemetry, Estimator.Estimate estimate) {
        List<Alarm> alarms = new ArrayList<>(measured(telemetry, estimate.memory()));
        alarms.addAll(ReadingAlarms.of(
                telemetry,
                estimate,
                estimator.phases.findings(estimate.memory().records().phases())));
        alarms.addAll(
                Alarms.ofCharge(feeder.devices(), estimate.memory().obedience().flexibleOf(feeder.devices())));
        return alarms;
    }

    private List<Alarm> measured(Telemetry telemetry, Memory memory) {
        return voltages.worst(telemetry, memory).map(Alarms::measured).stream().toList();
    }

    /** Decides an interval with no new readings: the first one, or the present one after an operator's act or a switching. */
    Decided again(TwinState state, Instant from, Instant now) {
        Decision last = state.decision();
        boolean repeated = last != null && last.validFrom().equals(from);
        Memory memory = state.memory().withInterrupted(repeated);
        return decide(
                new Draft(feeder, timetable, state, from, now),
                memory,
                () -> new Grounds(
                        memory,
                        memory,
                        repeated ? standingCause(state) : null,
                        repeated && memory.reviewed() != null ? ofReadings(state) : List.of(),
                        null));
    }

    /** Decides the present interval again, with the model corrected by an alert's voltages. The interval is learnt from later, whole. */
    Decided alerted(TwinState state, Alerts.Alert alert, Instant now) {
        Telemetry news = alert.telemetry()
                .assuming(Command.positions(
                        feeder.rules().commanded(),
                        state.commands(),
                        alert.telemetry().start()));
        Memory memory = state.memory().alertedAt(alert.until());
        return decide(new Draft(feeder, timetable, state, news.start(), now), memory, () -> {
            Memory known = estimator
                    .estimate(memory, news, state.commands())
                    .map(estimate -> memory.withCalibration(estimate.memory().calibration()))
                    .orElse(memory);
            return new Grounds(
                    memory,
                    known,
                    standingCause(state),
                    Stream.concat(
                                    measured(news, memory).stream(),
                                    ofReadings(state).stream()
                                            .filter(alarm -> alarm.kind() != Alarm.Kind.LIMITS_VIOLATED))
                            .toList(),
                    null);
        });
    }

    /** What the last readings showed still holds, until there are new ones. */
    private static List<Alarm> ofReadings(TwinState state) {
        return Stream.ofNullable(state.decision())
                .flatMap(last -> last.alarms().stream())
                .filter(alarm -> alarm.kind() == Alarm.Kind.MISSING_METERS
                        || alarm.kind() == Alarm.Kind.MODEL_MISMATCH
                        || (alarm.kind() == Alarm.Kind.LIMITS_VIOLATED
                                && alarm.message().contains(Alarms.MEASURED)))
                .toList();
    }

    private static @Nullable Alarm standingCause(TwinState state) {
        return Stream.ofNullable(state.decision())
                .flatMap(last -> last.alarms().stream())
                .filter(alarm -> alarm.kind() == Alarm.Kind.STALE_TELEMETRY)
                .findFirst()
                .orElse(null);
    }

    /** Sends the fallbacks without solving anything, because the host ran out of time. */
    Decided abandoned(TwinState state, Instant from, Instant now) {
        return new Draft(feeder, timetable, state, from, now)
                .unsolved(state.memory().withInterrupted(true), Alarms.missedDeadline());
    }

    private Decided decide(Draft draft, Memory before, Supplier<Grounds> estimate) {
        Memory memory = before;
        try {
            Grounds grounds = estimate.get();
            memory = grounds.memory();
            return solve(draft, grounds);
        } catch (RuntimeException e) {
            // Whatever broke, the devices must be left with something safe, and the operator told.
            return draft.unsolved(memory.withInterrupted(true), Alarms.failed(e));
        }
    }

    private Decided solve(Draft draft, Grounds grounds) {
        Instant from = draft.from();
        Memory known = grounds.known();
        boolean informed = known.leadsTo(from, timetable.interval());
        List<ComplianceRecord> compliance = known.obedience().of(feeder.devices());
        SunOutlook outlook = informed ? sun.forecast(known.sun(), from) : sun.typical(known.sun(), from);
        Fallbacks safe = fallbacks(known, compliance);
        boolean plans = informed && grounds.cause() == null && draft.mode() != Mode.FALLBACK;
        double[] scheduledKw = plans
                ? storage.scheduledKw(known, outlook, from)
                : new double[feeder.devices().size()];
        List<SwitchgearRecord> switchgear = SwitchgearRecord.of(feeder, known, from);
        PlanningCase problem = PlanningCase.ofInterval(
                ControlledNetwork.at(model.flow(known), from),
                meters,
                known,
                demand.forecast(known.demand(), from)
                        .withUnmeteredTimes(1 + known.calibration().unmetered()),
                outlook,
                DeviceControl.of(
                        feeder.devices(), known.obedience(), draft.overrides(), safe, outlook, d -> scheduledKw[d]),
                planning);
        OperatingEnvelopes plan = null;
        Alarm cause = grounds.cause();
        if (plans) {
            plan = plan(
                    problem,
                    known,
                    switchgear.isEmpty()
                            ? SwitchingState.NONE
                            : PositionPlanner.positions(problem, outlook, switchgear),
                    safe.shape(),
                    draft);
            cause = plan == null ? Alarms.failed("the power flow diverges at the forecast loads") : null;
        }
        if (plan == null) {
            plan = draft.fallingBack(safe.settings(), cause);
        }
        var expectation = new Expectation(holding(problem, known, plan.positions(), from), outlook, plan.settings());
        List<Alarm> alarms = Alarms.of(cause, compliance, safe, plan, expectation);
        alarms.addAll(Alarms.ofDisobedience(
                known.obedience().flexibleOf(feeder.devices()), feeder.rules().commanded(), switchgear));
        alarms.addAll(grounds.noticed());
        return draft.solved(grounds.memory(), plan, safe, expectation, alarms, grounds.review());
    }

    /** Regulators and capacitors are left to their own controls where that is safer than these positions. */
    private @Nullable OperatingEnvelopes plan(
            PlanningCase free, Memory known, SwitchingState positions, CurveShape shape, Draft draft) {
        OperatingEnvelopes held = EnvelopePlanner.plan(
                        holding(free, known, positions, draft.from()), shape, draft.previousSettings())
                .map(plan -> plan.holding(positions))
                .orElse(null);
        if (positions.equals(SwitchingState.NONE) || (held != null && held.status() == Decision.Status.OPTIMAL)) {
            return held;
        }
        return EnvelopePlanner.plan(free, shape, draft.previousSettings())
                .filter(own -> held == null || own.status().compareTo(held.status()) < 0)
                .orElse(held);
    }

    private PlanningCase holding(PlanningCase free, Memory known, SwitchingState positions, Instant from) {
        return positions.equals(SwitchingState.NONE)
                ? free
                : free.on(ControlledNetwork.at(
                                model.flow(known.withSwitching(known.switching().then(positions))), from)
                        .holding(positions));
    }

    private Fallbacks fallbacks(Memory memory, List<ComplianceRecord> compliance) {
        // Regulators and switched capacitors find their own positions, so where they stand now must not matter.
        NetworkModel.Key positions = model.unattended(memory);
        FallbackBasis basis = memory.records().fallbackBasis();
        Set<String> unlimited = compliance.stream()
                .filter(ComplianceRecord::ignoresLimit)
                .map(ComplianceRecord::device)
                .collect(Collectors.toSet());
        return fallbacks(new FallbackKey(positions, basis, unlimited));
    }

    /** Each design starts from the twin's first, and never from its last, so that a restarted twin finds the same. */
    private Fallbacks fallbacks(FallbackKey key) {
        Supplier<Fallbacks> design = () -> {
            var first = new FallbackKey(model.unattended(Memory.EMPTY), FallbackBasis.NONE, Set.of());
            Fallbacks near = key.equals(first) ? null : fallbacks(first);
            return Fallbacks.design(
                    model.flow(key.network), meters, key.basis, key.unlimited, PlannerSettings.DEFAULT, near);
        };
        return fallbacks.get(key, () -> siblingsFallbacks.get(key, design));
    }
}
