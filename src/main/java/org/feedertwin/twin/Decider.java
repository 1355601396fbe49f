package org.feedertwin.twin;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.feedertwin.dispatch.Dispatcher;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.twin.estimate.Conduct;
import org.feedertwin.twin.estimate.Estimator;
import org.feedertwin.twin.estimate.Grid;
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
import org.feedertwin.twin.plan.Plan;
import org.feedertwin.twin.plan.Planner;
import org.feedertwin.twin.plan.Situation;
import org.jspecify.annotations.Nullable;

/** Makes one decision: learns from the readings, if there are any, and plans the next interval or falls back. */
final class Decider {
    /** Fallbacks are computed again only when the source's highest level moves by this much. */
    private static final double SOURCE_GRAIN = 0.0025;

    private static final int KEPT_FALLBACKS = 16;

    private record FallbackKey(SwitchingState positions, long sourceGrains, Set<String> unlimited) {}

    private final Feeder feeder;
    private final Meters meters;
    private final Timetable timetable;
    private final double caution;
    private final Model model;
    private final SunModel sun;
    private final DemandModel demand;
    private final Estimator estimator;
    private final Memo<Boolean, Dispatcher> dispatcher = new Memo<>(1);
    private final Memo<FallbackKey, Fallbacks> fallbacks = new Memo<>(KEPT_FALLBACKS);

    Decider(Feeder feeder, Meters meters, Timetable timetable, double caution) {
        this.feeder = feeder;
        this.meters = meters;
        this.timetable = timetable;
        this.caution = caution;
        model = new Model(feeder);
        sun = new SunModel(feeder);
        demand = new DemandModel(feeder, meters);
        estimator = new Estimator(model, meters, sun, demand);
    }

    /** A decision and the state after it. */
    record Decided(TwinState state, Outcome outcome) {}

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
        List<Conduct> conduct = memory.obedience().of(feeder.devices());
        SunOutlook outlook = informed ? sun.forecast(memory.sun(), from) : sun.typical(memory.sun(), from);
        Fallbacks safe = fallbacks(memory, conduct);
        Fleet fleet = new Fleet(feeder.devices(), conduct, draft.overrides(), safe, outlook);
        PowerFlow standing = model.flow(memory.switching());
        Situation situation = new Situation(
                Grid.at(standing, from),
                demand.forecast(memory.demand(), from)
                        .withUnmeteredTimes(1 + memory.calibration().unmetered()),
                outlook,
                memory.calibration(),
                fleet.stances(),
                memory.obedience().lossRate(),
                caution);
        Plan plan = null;
        Alarm alarm = cause;
        if (informed && cause == null && draft.mode() != Mode.FALLBACK) {
            Dispatcher kept = dispatcher.get(true, () -> new Dispatcher(standing));
            plan = Planner.plan(situation, meters, kept, draft.previousOrders()).orElse(null);
            alarm = plan == null ? Alarms.failed("the power flow diverges at the forecast loads") : null;
        }
        if (plan == null) {
            plan = fleet.fallingBack(Alarms.reasonForFallback(alarm, draft.mode()));
        }
        Expectation expectation = new Expectation(situation, plan.orders());
        List<Alarm> alarms = Alarms.of(alarm, memory, conduct, safe, expectation.flow());
        return draft.solved(memory, fleet.instructions(plan), plan, expectation, alarms, review);
    }

    private Fallbacks fallbacks(Memory memory, List<Conduct> conduct) {
        // Regulators and switched capacitors find their own positions, so where they stand now must not matter.
        SwitchingState positions = model.withoutControlled(memory.switching());
        long grains = Math.round(Math.max(0, memory.calibration().highestSource()) / SOURCE_GRAIN);
        Set<String> unlimited = conduct.stream()
                .filter(Conduct::ignoresLimit)
                .map(Conduct::device)
                .collect(Collectors.toSet());
        return fallbacks.get(
                new FallbackKey(positions, grains, unlimited),
                () -> Fallbacks.compute(model.flow(positions), meters, sun.blind(), grains * SOURCE_GRAIN, unlimited));
    }
}
