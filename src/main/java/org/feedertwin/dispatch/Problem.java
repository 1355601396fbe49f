package org.feedertwin.dispatch;

import java.util.List;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Setpoints;
import org.jspecify.annotations.Nullable;

/** One request on one network: what can move, what it costs, what must hold, and the exact value of any setpoints. */
final class Problem {
    private static final int MAX_SVC_ROUNDS = 12;

    final PowerFlow flow;
    final DispatchRequest request;
    final Controls controls;
    final DeviceCost cost;
    final Limits limits;

    Problem(PowerFlow flow, DispatchRequest request) {
        if (request.terms.size() != flow.feeder().devices().size()) {
            throw new IllegalArgumentException("the request is for another feeder's devices");
        }
        this.flow = flow;
        this.request = request;
        controls = new Controls(flow, request);
        cost = new DeviceCost(controls, request);
        limits = new Limits(flow, request.margins);
    }

    /** The first of these that has a power flow: the request's start, then ever less of the sun. */
    @Nullable
    OperatingPoint start() {
        OperatingPoint point = request.start == null ? null : evaluate(controls.start(request.start, 1), null);
        for (double share : new double[] {1, 0.5, 0.25, 0.1, 0}) {
            if (point == null) {
                point = evaluate(controls.start(null, share), null);
            }
        }
        return point;
    }

    /** Runs the power flow, cutting back SVCs until they are within their capability. Null if it diverges. */
    @Nullable
    OperatingPoint evaluate(double[] asked, @Nullable FlowResult near) {
        double[] u = asked.clone();
        FlowResult result = near;
        // Cutting back moves the voltage and so the capability; a growing spare share ends that chase.
        double spareShare = 1e-8;
        for (int round = 0; round < MAX_SVC_ROUNDS; round++, spareShare *= 5) {
            result = flow.solve(request.conditions, Controls.setpoints(u), result);
            if (!result.converged()) {
                break;
            }
            if (!controls.limitSvcs(u, result, spareShare)) {
                return at(u, result);
            }
        }
        return null;
    }

    OperatingPoint at(double[] u, FlowResult result) {
        double[] sizes = limits.sizes(result);
        return new OperatingPoint(u, result, sizes, result.lossKw() + cost.at(u), limits.worstExcess(sizes));
    }

    Dispatch result(
            OperatingPoint point, boolean optimal, int passes, double modelErrorPu, List<Dispatch.Binding> binding) {
        Dispatch.Status held = optimal ? Dispatch.Status.OPTIMAL : Dispatch.Status.FEASIBLE;
        return new Dispatch(
                point.holds() ? held : Dispatch.Status.LIMITS_VIOLATED,
                Controls.setpoints(point.u()),
                point.flow(),
                controls.curtailedKw(point.u()),
                passes,
                100 * modelErrorPu,
                limits.violations(point.sizes(), Limits.HELD_PU),
                binding);
    }

    /** For when there is no {@link #start}. */
    Dispatch diverged() {
        double[] idle = controls.start(null, 0);
        Setpoints setpoints = Controls.setpoints(idle);
        FlowResult result = flow.solve(request.conditions, setpoints);
        return new Dispatch(
                Dispatch.Status.DIVERGED, setpoints, result, controls.curtailedKw(idle), 0, 0, List.of(), List.of());
    }
}
