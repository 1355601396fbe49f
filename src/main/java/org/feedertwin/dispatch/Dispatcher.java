package org.feedertwin.dispatch;

import java.util.List;
import java.util.function.Function;
import org.feedertwin.conic.ConeProgram;
import org.feedertwin.conic.ConeSolution;
import org.feedertwin.conic.ConeSolver;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;

/**
 * Finds the setpoints with the least losses plus curtailment that keep one feeder within its limits.
 *
 * <p>Keep one for each feeder, since it remembers orderings. Threads can share it, and the same request always gives
 * the same setpoints.
 */
public final class Dispatcher {
    /** How a cone program holds the network. */
    public enum Form {
        /** Dense for small fleets and sparse for large ones. */
        AUTOMATIC,
        DENSE,
        SPARSE
    }

    /** @param solver such as {@code new ConeSolver()::solve} */
    public record Options(Form form, Function<ConeProgram, ConeSolution> solver) {
        private static final int MOST_DENSE_CONTROLS = 260;
        /** A small program is soon analysed, and a thousand feeders that each remembered theirs would take a gigabyte. */
        private static final ConeSolver SHARED = new ConeSolver();

        private static final int MOST_SHARED_VARIABLES = 1000;

        public static Options standard() {
            ConeSolver own = new ConeSolver();
            return new Options(
                    Form.AUTOMATIC,
                    program -> (program.variables() <= MOST_SHARED_VARIABLES ? SHARED : own).solve(program));
        }

        boolean isDense(int controls) {
            return form == Form.DENSE || (form == Form.AUTOMATIC && controls <= MOST_DENSE_CONTROLS);
        }
    }

    private static final int MOST_POSITIONS = 300;

    private final PowerFlow flow;
    private final Options options;

    public Dispatcher(Feeder feeder) {
        this(new PowerFlow(feeder));
    }

    public Dispatcher(PowerFlow flow) {
        this(flow, Options.standard());
    }

    public Dispatcher(PowerFlow flow, Options options) {
        this.flow = flow;
        this.options = options;
    }

    public PowerFlow powerFlow() {
        return flow;
    }

    /** The same dispatcher on another power flow, such as this feeder's at other taps. */
    public Dispatcher on(PowerFlow other) {
        return new Dispatcher(other, options);
    }

    /** By the feeder's own rules, with taps and capacitors as they stand. */
    public Dispatch solve(Conditions conditions) {
        return solve(DispatchRequest.builder(flow.feeder(), conditions).build());
    }

    /** With taps and capacitors as they stand. */
    public Dispatch solve(DispatchRequest request) {
        Problem problem = new Problem(flow, request);
        OperatingPoint start = problem.start();
        return start == null ? problem.diverged() : new SequentialSocp(problem, start, options).run();
    }

    /** With regulators and capacitors following their own controls. The result's power flow is at their final positions. */
    public Dispatch solveWithControls(DispatchRequest request) {
        return solveWithControls(request, new ControlledFlow(flow));
    }

    /** The same under controls of this feeder that have been given a time of day, or of which some are held. */
    public Dispatch solveWithControls(DispatchRequest request, ControlledFlow controls) {
        return controls.acting().isEmpty()
                ? on(controls.powerFlow()).solve(request)
                : ControlLoop.solve(
                        controls, request, (positioned, next) -> on(positioned).solve(next));
    }

    /** The same, and then with the feeder's commanded regulators and capacitors moved to where that costs least. */
    public Dispatch solveWithSwitchgear(DispatchRequest request, ControlledFlow controls) {
        Dispatch own = solveWithControls(request, controls);
        if (flow.feeder().rules().commanded().units().isEmpty() || own.status() == Dispatch.Status.DIVERGED) {
            return own;
        }
        return PositionSearch.best(
                        this,
                        controls.from(own.flow().powerFlow()),
                        List.of(new PositionSearch.Case(
                                request.toBuilder().start(own.setpoints()).build(), 1)),
                        new PositionSearch.Effort(0, unit -> Integer.MAX_VALUE, MOST_POSITIONS))
                .dispatches()
                .get(0);
    }
}
