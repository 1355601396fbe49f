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
 * <p>At fixed positions it cannot see that less sun would move the taps back, as under line-drop compensation. So if
 * limits are still passed, and less so with no sun at all, it tries again with every inverter capped.
 */
final class ControlLoop {
    private static final int MAX_ROUNDS = 12;

    private static final double[] SUN_CAPS = {0.75, 0.5, 0.25, 0};

    private ControlLoop() {}

    static Dispatch solve(
            ControlledFlow controls,
            DispatchRequest request,
            BiFunction<PowerFlow, DispatchRequest, Dispatch> atFixedPositions) {
        Dispatch best = settle(controls, request, atFixedPositions);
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
                best = confirm(other, other.flow(), request, false, best.passes() + other.passes());
            }
        }
        return worstPu(best) > worstPu(unlit) ? unlit : best;
    }

    private static DispatchRequest capped(DispatchRequest request, double sunShare) {
        DispatchRequest.Builder builder = request.toBuilder();
        int devices = request.terms.size();
        double[] activeKw = new double[devices];
        for (int d = 0; d < devices; d++) {
            activeKw[d] = sunShare * request.conditions.availableKw(d);
            builder.activeLimit(d, activeKw[d]);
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
        for (int round = 0; round < MAX_ROUNDS; round++) {
            tried.add(assumed.state());
            Dispatch planned = atFixedPositions.apply(assumed.flow().powerFlow(), next);
            passes += planned.passes();
            ControlledFlow.Result actual = controls.solve(request.conditions, planned.setpoints());
            if (planned.status() == Dispatch.Status.DIVERGED || !actual.flow().converged()) {
                return best == null ? new Problem(actual.flow().powerFlow(), request).diverged() : best;
            }
            boolean asAssumed = actual.state().equals(assumed.state());
            Dispatch confirmed =
                    confirm(planned, actual.flow(), request, asAssumed && actual.settled() && extraPu == 0, passes);
            best = best == null || isBetter(confirmed, best) ? confirmed : best;
            if (asAssumed) {
                return confirmed.violations().isEmpty() ? confirmed : best;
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
            Dispatch planned, FlowResult actual, DispatchRequest request, boolean asPlanned, int passes) {
        Problem problem = new Problem(actual.powerFlow(), request);
        double[] u = problem.controls.start(planned.setpoints(), 1);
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
