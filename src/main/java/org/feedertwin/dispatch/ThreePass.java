package org.feedertwin.dispatch;

import java.util.List;
import org.feedertwin.conic.ConeSolution;
import org.feedertwin.conic.ConeSolver;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.network.Conditions;

/**
 * The published sequential SOCP for unbalanced feeders, kept for comparison with {@link Dispatcher}.
 *
 * <p>It alternates power flows with three {@link BranchFlowProgram}s. The cone may burn power as losses that do not
 * exist, so the second program keeps each squared current within 1000 A^2 of the last power flow's, and the third within
 * 100 A^2. Nothing makes it converge: the result is never called optimal, and any limit that it breaks is reported.
 */
public final class ThreePass {
    private static final double[] CUTS_AMPS_SQUARED = {Double.POSITIVE_INFINITY, 1000, 100};

    private final PowerFlow flow;
    private final BranchTree tree;

    /** @throws IllegalArgumentException for a network that the method cannot describe, with the reason */
    public ThreePass(PowerFlow flow) {
        this.flow = flow;
        tree = new BranchTree(flow);
    }

    /** Regulators and capacitors follow their controls. It stops early where a program or a power flow fails. */
    public Dispatch solve(Conditions conditions) {
        DispatchRequest request =
                DispatchRequest.builder(flow.feeder(), conditions).build();
        return flow.feeder().network().controls().isEmpty()
                ? atFixedPositions(request)
                : ControlLoop.solve(
                        new ControlledFlow(flow),
                        request,
                        (positioned, next) -> new ThreePass(positioned)
                                .atFixedPositions(next.toBuilder().start(null).build()));
    }

    private Dispatch atFixedPositions(DispatchRequest request) {
        Problem problem = new Problem(flow, request);
        OperatingPoint point = problem.start();
        if (point == null) {
            return problem.diverged();
        }
        ConeSolver solver = new ConeSolver();
        int passes = 0;
        double errorPu = 0;
        while (passes < CUTS_AMPS_SQUARED.length && problem.controls.free.length > 0) {
            BranchFlowProgram program = new BranchFlowProgram(problem, tree, point, CUTS_AMPS_SQUARED[passes]);
            ConeSolution solution = solver.solve(program.build());
            OperatingPoint next = solution.isSolved()
                    ? problem.evaluate(
                            problem.controls.project(problem.controls.step(point.u(), solution)), point.flow())
                    : null;
            if (next == null) {
                break;
            }
            errorPu = program.voltageErrorPu(solution, next.flow());
            point = next;
            passes++;
        }
        return problem.result(point, false, passes, errorPu, List.of());
    }
}
