package org.feedertwin.twin.plan;

import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.feedertwin.dispatch.Dispatch;
import org.feedertwin.dispatch.DispatchRequest;
import org.feedertwin.dispatch.Dispatcher;
import org.feedertwin.network.Setpoints;
import org.feedertwin.twin.forecast.Smoothing;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.message.Decision;
import org.jspecify.annotations.Nullable;

/**
 * Plans one interval.
 *
 * <p>If the likely sun is safe with no reactive power, nothing is solved. Otherwise the dispatcher and the assessor take
 * turns: one proposes orders, and the other finds the allowances and cuts that they need. A last small excess is trimmed
 * off the limits, and if that fails the orders are drawn towards the fallbacks. Then the spare headroom is handed out.
 */
public final class Planner {
    private static final int MOST_ROUNDS = 8;
    private static final int MOST_LARGE_ROUNDS = 2;
    private static final int PASSES_A_LARGE_ROUND = 3;
    private static final int PASSES_A_ROUND = 2;

    /** Orders that end this near to a limit, on either side, are not worth another round. */
    private static final double NEAR_PU = 4e-4;

    private static final int BLENDS = 4;

    private final Situation situation;
    private final Dispatcher dispatcher;
    private final Assessor assessor;
    private final Headroom headroom;
    private int passes;
    private double modelErrorPct;
    private boolean settled = true;

    private Planner(Situation situation, Meters meters, Dispatcher dispatcher) {
        this.situation = situation;
        this.dispatcher = dispatcher;
        assessor = new Assessor(situation, meters, true);
        headroom = new Headroom(situation, assessor);
    }

    /**
     * Empty if no power flow converges.
     *
     * @param previous the last interval's orders, to start from
     */
    public static Optional<Plan> plan(
            Situation situation, Meters meters, Dispatcher dispatcher, @Nullable Setpoints previous) {
        return new Planner(situation, meters, dispatcher).plan(previous);
    }

    private Optional<Plan> plan(@Nullable Setpoints previous) {
        Setpoints fallbacks = situation.orders(i -> situation.stances().get(i).fallbackKw());
        Assessment best = assessor.assess(situation.orders(situation.sun()::highKw));
        if (!best.converged()) {
            best = assessor.assess(situation.orders(
                    i -> Math.min(fallbacks.pKw(i), situation.sun().highKw(i))));
            if (!best.converged()) {
                return Optional.empty();
            }
            best = dispatched(best, previous);
        } else if (!best.isSafe()) {
            best = dispatched(best, previous);
        }
        if (!best.isSafe()) {
            best = drawnTowards(fallbacks, best);
        }
        best = headroom.handOut(best);
        Decision.Status held = settled && best.isSafe() ? Decision.Status.OPTIMAL : Decision.Status.FEASIBLE;
        best = passes > 0 ? headroom.spareTheInnocent(best) : best;
        return Optional.of(new Plan(
                best.orders(),
                best.passesALimit() ? Decision.Status.LIMITS_VIOLATED : held,
                Reasons.of(situation, best),
                passes,
                modelErrorPct));
    }

    private Assessment dispatched(Assessment first, @Nullable Setpoints previous) {
        Requests requests = new Requests(situation);
        Assessment best = first;
        Assessment last = first;
        Setpoints start = previous;
        int stalls = 0;
        int rounds = situation.isLarge() ? MOST_LARGE_ROUNDS : MOST_ROUNDS;
        for (int round = 0; round < rounds && stalls < 2; round++) {
            double padPu = Requests.PAD_PU * (1 + round * round);
            DispatchRequest.Builder request = requests.after(last, padPu);
            Dispatch dispatch = situation.isLarge()
                    ? dispatch(request, last, sunlit(start), PASSES_A_LARGE_ROUND)
                    : round == 0
                            ? dispatch(request, last, sunlit(start), 1)
                            : dispatch(request, last, start, PASSES_A_ROUND);
            if (dispatch.status() == Dispatch.Status.DIVERGED) {
                break;
            }
            modelErrorPct = dispatch.modelErrorPct();
            start = dispatch.setpoints();
            last = assessor.assess(situation.orders(start::pKw, start::qKvar));
            if (!last.converged()) {
                break;
            }
            double fullExcess = last.worst(finding -> finding.sky().isFull());
            boolean near = Math.abs(fullExcess) < NEAR_PU * (1 + round * round);
            Assessment candidate = fullExcess > 0 && (near || round > 1) ? headroom.trim(last) : last;
            if (candidate.isSafe() && (near || round > 0)) {
                return candidate;
            }
            stalls = candidate.severity() < best.severity() - Requests.PAD_PU ? 0 : stalls + 1;
            best = candidate.severity() <= best.severity() ? candidate : best;
        }
        settled = false;
        Assessment trimmed = best.isSafe() ? best : headroom.trim(best);
        return trimmed.severity() < best.severity() ? trimmed : best;
    }

    /** The safe orders nearest to the unsafe ones on the way to the fallbacks, or else the less unsafe end. */
    private Assessment drawnTowards(Setpoints fallbacks, Assessment unsafe) {
        Setpoints from = unsafe.orders();
        DoubleFunction<Assessment> at = share -> assessor.assess(situation.orders(
                i -> Smoothing.toward(from.pKw(i), Math.min(from.pKw(i), fallbacks.pKw(i)), share),
                i -> from.qKvar(i) * (1 - share)));
        Assessment safe = at.apply(1);
        if (!safe.isSafe()) {
            return safe.severity() < unsafe.severity() ? safe : unsafe;
        }
        double low = 0;
        double high = 1;
        for (int k = 0; k < BLENDS; k++) {
            double middle = (low + high) / 2;
            Assessment tried = at.apply(middle);
            if (tried.isSafe()) {
                safe = tried;
                high = middle;
            } else {
                low = middle;
            }
        }
        return safe;
    }

    /** The dispatcher prefers a start that holds the limits to a step that just misses them, so a lone pass starts beyond. */
    private @Nullable Setpoints sunlit(@Nullable Setpoints orders) {
        return orders == null ? null : situation.orders(situation.sun()::highKw, orders::qKvar);
    }

    /** One pass from the last interval's reactive power is nearly always enough. If it led nowhere, more are made. */
    private Dispatch dispatch(DispatchRequest.Builder request, Assessment last, @Nullable Setpoints start, int most) {
        Dispatcher positioned =
                dispatcher.on(Objects.requireNonNull(last.full()).powerFlow());
        Dispatch dispatch =
                positioned.solve(request.start(start).maxPasses(most).build());
        passes += dispatch.passes();
        if (start != null
                && most == 1
                && dispatch.status() == Dispatch.Status.FEASIBLE
                && sameReactive(start, dispatch.setpoints())) {
            dispatch = positioned.solve(request.maxPasses(most + PASSES_A_ROUND).build());
            passes += dispatch.passes();
        }
        return dispatch;
    }

    private static boolean sameReactive(Setpoints start, Setpoints end) {
        return IntStream.range(0, start.size())
                .allMatch(i -> end.qKvar(i) == 0
                        || Math.abs(end.qKvar(i) - start.qKvar(i)) <= 0.01 * Math.abs(start.qKvar(i)));
    }
}
