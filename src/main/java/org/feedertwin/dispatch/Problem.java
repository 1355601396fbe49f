package org.feedertwin.dispatch;

import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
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
}
