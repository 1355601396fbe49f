package org.feedertwin.benchmark;

import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.dispatch.Dispatch;
import org.feedertwin.dispatch.DispatchRequest;
import org.feedertwin.dispatch.Dispatcher;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;
import org.openjdk.jmh.runner.RunnerException;

/**
 * Whole dispatches, from conditions to verified setpoints. On the European LV feeder they are intervals of its fortnight
 * in which a limit binds, and a warm one starts from the setpoints of the interval before. Elsewhere it is noon, cold.
 */
@State(Scope.Benchmark)
public class DecisionBenchmark {
    private static final String LV = "european-lv";
    private static final int INTERVALS = 8;
    private static final double SAME_OBJECTIVE = 1e-3;

    @Param(LV)
    public String subject;

    private Dispatcher dispatcher;
    private Dispatcher unreducedOnEcos;
    private List<Conditions> conditions;
    private List<DispatchRequest> warm;

    @Setup
    public void prepare() {
        Scenario scenario = Scenario.load(subject);
        Feeder feeder = scenario.feeder();
        dispatcher = new Dispatcher(feeder);
        conditions = List.of(scenario.noon());
        if (subject.equals(LV)) {
            unreducedOnEcos = new Dispatcher(
                    PowerFlow.unreduced(feeder),
                    new Dispatcher.Options(Dispatcher.Form.SPARSE, program -> new Ecos(program).solve()));
            List<Conditions> all = Scenario.conditions(Scenario.file(LV, "fortnight.csv"), feeder);
            List<Integer> violated = IntStream.range(1, all.size())
                    .filter(k -> !dispatcher
                            .powerFlow()
                            .solve(all.get(k))
                            .violations(1e-4)
                            .isEmpty())
                    .boxed()
                    .toList();
            List<Integer> chosen = IntStream.range(0, INTERVALS)
                    .mapToObj(k -> violated.get((2 * k + 1) * violated.size() / (2 * INTERVALS)))
                    .toList();
            conditions = chosen.stream().map(all::get).toList();
            warm = chosen.stream()
                    .map(k -> DispatchRequest.builder(feeder, all.get(k))
                            .start(dispatcher.solve(all.get(k - 1)).setpoints())
                            .build())
                    .toList();
        }
    }

    @Benchmark
    public void warm(Blackhole sink) {
        warm.forEach(request -> sink.consume(dispatcher.solve(request)));
    }

    @Benchmark
    public void cold(Blackhole sink) {
        conditions.forEach(given -> sink.consume(dispatcher.solve(given)));
    }

    @Benchmark
    public void ecos(Blackhole sink) {
        conditions.forEach(given -> sink.consume(unreducedOnEcos.solve(given)));
    }

    static List<Figure> europeanLv(Timer timer) throws RunnerException {
        DecisionBenchmark state = new DecisionBenchmark();
        state.subject = LV;
        state.prepare();
        double worst = 0;
        for (int k = 0; k < INTERVALS; k++) {
            Dispatch ours = optimal(state.dispatcher.solve(state.warm.get(k)));
            double theirs = state.unreducedOnEcos.solve(state.conditions.get(k)).objectiveKw();
            if (ours.objectiveKw() > theirs * (1 + SAME_OBJECTIVE)) {
                throw new IllegalStateException("ours is " + ours.objectiveKw() + " kW, but with ECOS it is " + theirs);
            }
            worst = Math.max(worst, Math.abs(ours.objectiveKw() / theirs - 1));
        }
        Times warm = timer.times(DecisionBenchmark.class, "warm", LV).per(INTERVALS);
        Times ecos = timer.times(DecisionBenchmark.class, "ecos", LV).per(INTERVALS);
        String work = "A warm dispatch with limits binding, " + LV;
        return List.of(
                Figure.race(
                        work,
                        warm,
                        "With ECOS, unreduced and cold",
                        ecos,
                        "objectives differ by " + Figure.small(worst),
                        5),
                Figure.alone(work, warm, "the mean of " + INTERVALS + " intervals", 6));
    }

    static List<Figure> ieee123(Timer timer) throws RunnerException {
        Scenario scenario = Scenario.load("ieee123");
        Dispatch dispatch = optimal(new Dispatcher(scenario.feeder()).solve(scenario.noon()));
        Times cold = timer.times(DecisionBenchmark.class, "cold", "ieee123");
        return List.of(Figure.alone("A dispatch from a cold start, ieee123", cold, dispatch.passes() + " passes", 150));
    }

    static Dispatch optimal(Dispatch dispatch) {
        if (dispatch.status() != Dispatch.Status.OPTIMAL) {
            throw new IllegalStateException("the dispatch ended as " + dispatch.status());
        }
        return dispatch;
    }
}
