package org.feedertwin.benchmark;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Conditions;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.runner.RunnerException;

/**
 * One step of a time series: every load moves by up to 10 %, the power flow is solved to 1e-9 from the step before, and
 * every voltage is recovered.
 */
@State(Scope.Benchmark)
public class FlowStepBenchmark {
    private static final int STEPS = 16;
    private static final double[] GUIDES_MS = {0.15, 0.1, 6};

    @Param("european-lv")
    public String subject;

    private PowerFlow flow;
    private List<Conditions> steps;
    private FlowResult last;
    private int next;

    @Setup
    public void prepare() {
        Scenario scenario = Scenario.load(subject);
        Conditions noon = scenario.noon();
        Random random = new Random(1);
        flow = new PowerFlow(scenario.feeder());
        steps = Stream.generate(() -> {
                    Conditions.Builder step = noon.toBuilder();
                    for (int load = 0;
                            load < scenario.feeder().network().loads().size();
                            load++) {
                        double factor = random.nextDouble(0.95, 1.05);
                        step.load(load, factor * noon.loadKw(load), factor * noon.loadKvar(load));
                    }
                    return step.build();
                })
                .limit(STEPS)
                .toList();
        last = flow.solve(noon);
    }

    @Benchmark
    public double step() {
        next = (next + 1) % STEPS;
        last = flow.solve(steps.get(next), null, last);
        return last.vMaxPu();
    }

    static List<Figure> figures(Timer timer) throws RunnerException {
        List<Figure> figures = new ArrayList<>();
        for (int k = 0; k < GUIDES_MS.length; k++) {
            FlowStepBenchmark state = new FlowStepBenchmark();
            state.subject = Scenario.NAMES.get(k);
            state.prepare();
            state.step();
            String detail = state.flow.nodes().size() + " nodes, " + state.last.iterations() + " iterations";
            Times times = timer.times(FlowStepBenchmark.class, "step", state.subject);
            figures.add(Figure.alone("A warm power-flow step, " + state.subject, times, detail, GUIDES_MS[k]));
        }
        return figures;
    }
}
