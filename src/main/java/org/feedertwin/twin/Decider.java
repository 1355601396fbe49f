package org.feedertwin.twin;

import org.feedertwin.twin.plan.EnvelopePlanner;
import org.feedertwin.twin.estimate.FallbackBasis;
import org.feedertwin.twin.plan.OperatingEnvelopes;
import org.feedertwin.twin.plan.PlannerSettings;
import org.feedertwin.twin.plan.PlanningCase;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.feedertwin.dispatch.Dispatcher;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.twin.estimate.ComplianceRecord;
import org.feedertwin.twin.estimate.Estimator;
import org.feedertwin.twin.estimate.ControlledNetwork;
import org.feedertwin.twin.estimate.Memo;
import org.feedertwin.twin.estimate.Memory;
import org.feedertwin.twin.estimate.Model;
import org.feedertwin.twin.forecast.DemandModel;
import org.feedertwin.twin.forecast.SunModel;
import org.feedertwin.twin.forecast.SunOutlook;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Telemetry;
import org.feedertwin.twin.intake.Timetable;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.plan.Expectation;
import org.feedertwin.twin.plan.Fallbacks;
import org.jspecify.annotations.Nullable;

/** Makes one decision: learns from the readings, if there are any, and plans the next interval or falls back. */
final class Decider {
    

    private static final int KEPT_FALLBACKS = 4;

    private record FallbackKey(SwitchingState positions, FallbackBasis basis, Set<String> unlimited) {}

    private final Feeder feeder;
    private final Meters meters;
    private final Timetable timetable;
    private final PlannerSettings planning;
    private final Model model;
    private final SunModel sun;
    private final DemandModel demand;
    private final Estimator estimator;
    
    private final Memo<FallbackKey, Fallbacks> fallbacks = new Memo<>(KEPT_FALLBACKS);

    Decider(Feeder feeder, Meters meters, Timetable timetable, double caution) {
        this.feeder = feeder;
        this.meters = meters;
        this.timetable = timetable;
        planning = PlannerSettings.DEFAULT.withCaution(caution);
        model = new Model(feeder);
        sun = new SunModel(feeder);
        demand = new DemandModel(feeder, meters);
        estimator = new Estimator(model, meters, sun, demand);
    }

    

    /** Decides the interval after one that has just been closed. */
    Decided after(TwinState state, Telemetry telemetry, Instant now) {
        Instant from = timetable.end(telemetry.start());
        Memory memory = state.memory();
        memory = memory.withSwitching(
                memory.switching().then(telemetry.standing()).then(telemetry.fresh()));
        Draft draft = new Draft(feeder, timetable, state, from, now);
        if (telemetry.isStale()) {
            return decide(draft, memory.withInterrupted(false), Alarms.stale(telemetry), null);
        }
        Optional<Estimator.Estimate> estimate;
        try {
            estimate = estimator.estimate(memory, telemetry, state.commands());
        } catch (RuntimeException e) {
            return blind(draft, memory, Alarms.failed(e));
        }
        return estimate.isEmpty()
                ? decide(
                        draft, memory, Alarms.failed("no power flow fits the readings from " + telemetry.start()), null)
                : decide(
                        draft,
                        estimate.get().memory(),
                        null,
                        Reviews.of(feeder, meters, telemetry, estimate.get(), state));
    }

    /** Decides an interval with no new readings: the first one, or the present one after an operator's act. */
    Decided again(TwinState state, Instant from, Instant now) {
        Decision last = state.decision();
        boolean repeated = last != null && last.validFrom().equals(from);
        Alarm standing = last == null || !repeated
                ? null
                : last.alarms().stream()
                        .filter(alarm -> alarm.kind() == Alarm.Kind.STALE_TELEMETRY)
                        .findFirst()
                        .orElse(null);
        return decide(
                new Draft(feeder, timetable, state, from, now),
                state.memory().withInterrupted(repeated),
                standing,
                null);
    }

    /** Sends the fallbacks without solving anything, because the host ran out of time. */
    Decided abandoned(TwinState state, Instant from, Instant now) {
        return blind(new Draft(feeder, timetable, state, from, now), state.memory(), Alarms.missedDeadline());
    }

    /** The fallbacks that devices already hold need no new power flow. */
    private Decided blind(Draft draft, Memory memory, Alarm cause) {
        return draft.unsolved(memory.withInterrupted(true), cause);
    }

    /** @param cause why the fallbacks must be sent; null if there is no such reason */
    private Decided decide(Draft draft, Memory memory, @Nullable Alarm cause, @Nullable Review review) {
        try {
            return solve(draft, memory, cause, review);
        } catch (RuntimeException e) {
            // Whatever broke, the devices must be left with something safe, and the operator told.
            return blind(draft, memory, Alarms.failed(e));
        }
    }

    private Decided solve(Draft draft, Memory memory, @Nullable Alarm cause, @Nullable Review review) {
        Instant from = draft.from();
        boolean informed = memory.leadsTo(from, timetable.interval());
        List<ComplianceRecord> conduct = memory.obedience().of(feeder.devices());
        SunOutlook outlook = informed ? sun.forecast(memory.sun(), from) : sun.typical(memory.sun(), from);
        Fallbacks safe = fallbacks(memory, conduct);
        PlanningCase problem = PlanningCase.ofInterval(
ControlledNetwork.at(model.flow(memory.switching()), from), meters, memory,
demand.forecast(memory.demand(), from).withUnmeteredTimes(1 + memory.calibration().unmetered()),
outlook, Fleet.of(feeder.devices(), conduct, draft.overrides(), safe, outlook), planning);
OperatingEnvelopes plan = null;
Alarm alarm = cause;
if (informed && cause == null && draft.mode() != Mode.FALLBACK) {
plan = EnvelopePlanner.plan(problem, safe.shape(), draft.previousSettings()).orElse(null);
alarm = plan == null ? Alarms.failed("the power flow diverges at the forecast loads") : null;
}
if (plan == null) {
plan = draft.fallingBack(safe.settings(), alarm);
}
var expectation = new Expectation(problem, outlook, plan.settings());
return draft.solved(memory, plan, safe, expectation, Alarms.of(alarm, memory, conduct, safe, plan, expectation), review);
}

    private Fallbacks fallbacks(Memory memory, List<ComplianceRecord> conduct) {
        // Regulators and switched capacitors find their own positions, so where they stand now must not matter.
        SwitchingState positions = model.withoutControlled(memory.switching());
        
        Set<String> unlimited = conduct.stream()
                .filter(ComplianceRecord::ignoresLimit)
                .map(ComplianceRecord::device)
                .collect(Collectors.toSet());
        return fallbacks.get(
                new FallbackKey(positions, memory.fallbackBasis(), unlimited),
() -> Fallbacks.design(model.flow(positions), meters, memory.fallbackBasis(), unlimited, PlannerSettings.DEFAULT));
    }
}
