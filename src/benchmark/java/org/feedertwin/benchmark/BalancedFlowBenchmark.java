package org.feedertwin.benchmark;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.matpower.MatpowerReader;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.runner.RunnerException;

/**
 * A MATPOWER case's power flow, beside PowSyBl open-loadflow. Both go from their network model in memory to the losses,
 * so ordering and factorising are timed; both start from the file's voltages, and ignore reactive limits.
 */
@State(Scope.Benchmark)
public class BalancedFlowBenchmark {
    private static final double SAME_LOSS = 1e-5;

    @Param("case533mt_hi")
    public String subject;

    private Feeder feeder;
    private PowsyblCase powsybl;

    @Setup
    public void read() throws IOException {
        Path file = Scenario.DATA.resolve("matpower").resolve(subject + ".m");
        feeder = FeederLoader.load(file).feeder();
        powsybl = new PowsyblCase(MatpowerReader.readCase(file, false).grid().energised());
    }

    @Benchmark
    public double ours() {
        return new PowerFlow(feeder).solve(Conditions.stated(feeder)).lossKw();
    }

    @Benchmark
    public double powsybl() {
        return powsybl.solveLossKw();
    }

    static List<Figure> figures(Timer timer) throws RunnerException, IOException {
        List<Figure> figures = new ArrayList<>();
        for (String name : List.of("case533mt_hi", "case2869pegase")) {
            BalancedFlowBenchmark state = new BalancedFlowBenchmark();
            state.subject = name;
            state.read();
            double difference = Math.abs(state.ours() / state.powsybl() - 1);
            if (!(difference < SAME_LOSS)) {
                throw new IllegalStateException(
                        name + " loses " + state.ours() + " kW, but in PowSyBl " + state.powsybl());
            }
            figures.add(Figure.race(
                    "A balanced power flow, " + name,
                    timer.times(BalancedFlowBenchmark.class, "ours", name),
                    "PowSyBl",
                    timer.times(BalancedFlowBenchmark.class, "powsybl", name),
                    "losses differ by " + Figure.small(difference),
                    3));
        }
        return figures;
    }
}
