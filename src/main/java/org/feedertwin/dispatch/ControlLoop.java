package org.feedertwin.dispatch;

import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.RatingPoint;
import org.feedertwin.flow.VoltagePoint;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.network.Setpoints;
import org.feedertwin.network.SwitchingState;

/**
 * Dispatch on a feeder whose regulators and capacitors answer the setpoints.
 *
 * <p>It dispatches at fixed positions, lets the controls settle under those setpoints from where they now stand, and
 * repeats until they settle where the dispatch assumed. If they go round in a circle, the best setpoints that the
 * controlled power flow confirmed are kept; while there are none, the limits are tightened.
 *
 * <p>At fixed positions it cannot see that less injection would move the taps back, as under line-drop compensation. So the
 * result is compared with doing nothing. If limits are still passed, and less so with no sun at all, it tries again with no
 * reactive injection, and then with ever less sun. Safe setpoints found in any of those ways are moved back towards the
 * first ones, as far as the controlled power flow allows.
 */
final class ControlLoop {
    private static final int MAX_ROUNDS = 12;

    /** Rounds in a row that hold no limits even at fixed positions, and improve nothing. */
    private static final int MAX_FRUITLESS_ROUNDS = 2;

    private static final int BISECTIONS = 6;
    private static final double SAME_OBJECTIVE = 1e-6;
    private static final double[] SUN_CAPS = {1, 0.75, 0.5, 0.25, 0};

    private ControlLoop() {}

    static Dispatch solve(
            ControlledFlow controls,
            DispatchRequest request,
            BiFunction<PowerFlow, DispatchRequest, Dispatch> atFixedPositions) {
        Dispatch uncapped = settle(controls, request, atFixedPositions);
        Dispatch best = orNothing(uncapped, controls, request);
        if (best.violations().isEmpty()) {
            return best;
        }
        double[] idle = new Problem(best.flow().powerFlow(), request).controls.start(null, 0);
        FlowResult dark =
                controls.solve(request.conditions, Controls.setpoints(idle)).flow();
        if (!dark.converged()) {
            return best;
        }
        Problem problem = new Problem(dark.powerFlow(), request);
        Dispatch unlit = problem.result(problem.at(idle, dark), false, best.passes(), 0, best.binding());
        for (int k = 0; k < SUN_CAPS.length && worstPu(best) > worstPu(unlit); k++) {
            Dispatch other = settle(controls, capped(request, SUN_CAPS[k]), atFixedPositions);
            if (other.status() != Dispatch.Status.DIVERGED && isBetter(other, best)) {
                best = confirm(other, other.setpoints(), other.flow(), request, false, best.passes() + other.passes());
            }
        }
        best = worstPu(best) > worstPu(unlit) ? unlit : best;
        return best.violations().isEmpty() ? drawnTowards(uncapped.setpoints(), best, controls, request) : best;
    }

    /** Setpoints that are the best at the taps that they bring about may be worse than leaving the taps where they were. */
    private static Dispatch orNothing(Dispatch found, ControlledFlow controls, DispatchRequest request) {
        if (found.status() == Dispatch.Status.DIVERGED) {
            return found;
        }
        Setpoints idle = Controls.setpoints(new Problem(found.flow().powerFlow(), request).controls.start(null, 1));
        FlowResult alone = controls.solve(request.conditions, idle).flow();
        Dispatch nothing = alone.converged() ? confirm(found, idle, alone, request, false, found.passes()) : null;
        return nothing != null && isClearlyBetter(nothing, found)
                ? drawnTowards(found.setpoints(), nothing, controls, request)
                : found;
    }

    private static boolean isClearlyBetter(Dispatch candidate, Dispatch other) {
        return isBetter(candidate, other)
                && Math.abs(candidate.objectiveKw() - other.objectiveKw())
                        > SAME_OBJECTIVE * Math.abs(other.objectiveKw());
    }

    private static Dispatch drawnTowards(
            Setpoints unsafe, Dispatch safe, ControlledFlow controls, DispatchRequest request) {
        Dispatch best = safe;
        double share = 0.5;
        for (int k = 0; k < BISECTIONS; k++) {
            Setpoints blend = safe.setpoints().toward(unsafe, share);
            FlowResult actual = controls.solve(request.conditions, blend).flow();
            Dispatch tried = actual.converged() ? confirm(safe, blend, actual, request, false, safe.passes()) : null;
            best = tried != null && isBetter(tried, best) ? tried : best;
            share += (tried != null && tried.violations().isEmpty() && !isClearlyBetter(safe, tried) ? 0.25 : -0.25)
                    / (1 << k);
        }
        return best;
    }

    private static DispatchRequest capped(DispatchRequest request, double sunShare) {
        DispatchRequest.Builder builder = request.toBuilder();
        int devices = request.terms.size();
        double[] activeKw = new double[devices];
        for (int d = 0; d < devices; d++) {
            activeKw[d] = sunShare * request.conditions.availableKw(d);
            if (request.conditions.availableKw(d) > 0) {
                DispatchRequest.Terms terms = request.terms.get(d);
                builder.activeLimit(d, activeKw[d])
                        .reactiveRange(d, terms.minKvar(), Math.max(terms.minKvar(), Math.min(0, terms.maxKvar())));
            }
        }
        return builder.start(new Setpoints(activeKw, new double[devices])).build();
    }

    private static Dispatch settle(
            ControlledFlow controls,
            DispatchRequest request,
            BiFunction<PowerFlow, DispatchRequest, Dispatch> atFixedPositions) {
        ControlledFlow.Result assumed = controls.solve(request.conditions, request.start, null);
        Set<SwitchingState> tried = new HashSet<>();
        DispatchRequest next = request;
        Dispatch best = null;
        double extraPu = 0;
        int passes = 0;
        int fruitless = 0;
        for (int round = 0; round < MAX_ROUNDS && fruitless < MAX_FRUITLESS_ROUNDS; round++) {
            tried.add(assumed.state());
            Dispatch planned = atFixedPositions.apply(assumed.flow().powerFlow(), next);
            passes += planned.passes();
            ControlledFlow.Result actual = controls.solve(request.conditions, planned.setpoints());
            if (planned.status() == Dispatch.Status.DIVERGED || !actual.flow().converged()) {
                return best == null ? new Problem(actual.flow().powerFlow(), request).diverged() : best;
            }
            boolean asAssumed = actual.state().equals(assumed.state());
            Dispatch confirmed = confirm(
                    planned,
                    planned.setpoints(),
                    actual.flow(),
                    request,
                    asAssumed && actual.settled() && extraPu == 0,
                    passes);
            if (best == null || isBetter(confirmed, best)) {
                best = confirmed;
                fruitless = 0;
            } else {
                fruitless = planned.violations().isEmpty() ? 0 : fruitless + 1;
            }
            if (asAssumed) {
                return confirmed.violations().isEmpty() && !isClearlyBetter(best, confirmed) ? confirmed : best;
            }
            if (tried.contains(actual.state())) {
                if (best.violations().isEmpty()) {
                    break;
                }
                extraPu += worstPu(confirmed);
            }
            assumed = actual;
            next = request.toBuilder()
                    .start(planned.setpoints())
                    .margins(tightened(request.margins, extraPu))
                    .build();
        }
        return Objects.requireNonNull(best);
    }

    private static Dispatch confirm(
            Dispatch planned,
            Setpoints setpoints,
            FlowResult actual,
            DispatchRequest request,
            boolean asPlanned,
            int passes) {
        Problem problem = new Problem(actual.powerFlow(), request);
        double[] u = problem.controls.start(setpoints, 1);
        // Other taps mean other voltages, at which an SVC may give less than was planned.
        OperatingPoint point = Objects.requireNonNullElseGet(problem.evaluate(u, actual), () -> problem.at(u, actual));
        boolean optimal = asPlanned && planned.status() == Dispatch.Status.OPTIMAL;
        return problem.result(point, optimal, passes, planned.modelErrorPct() / 100, planned.binding());
    }

    private static boolean isBetter(Dispatch candidate, Dispatch other) {
        return worstPu(candidate) == worstPu(other)
                ? candidate.objectiveKw() < other.objectiveKw()
                : worstPu(candidate) < worstPu(other);
    }

    private static double worstPu(Dispatch dispatch) {
        return dispatch.violations().isEmpty()
                ? 0
                : dispatch.violations().get(0).excessPu();
    }

    private static Margins tightened(Margins margins, double extraPu) {
        return new Margins() {
            @Override
            public double upperPu(VoltagePoint point) {
                return margins.upperPu(point) + extraPu;
            }

            @Override
            public double lowerPu(VoltagePoint point) {
                return margins.lowerPu(point) + extraPu;
            }

            @Override
            public double loading(RatingPoint point) {
                return margins.loading(point) + extraPu;
            }
        };
    }
}
