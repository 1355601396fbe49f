package org.feedertwin.benchmark;

import java.util.ArrayList;
import java.util.List;
import org.feedertwin.conic.ConeProgram;
import org.feedertwin.conic.ConeSolution;
import org.feedertwin.conic.ConeSolver;
import org.feedertwin.conic.ConeStatus;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;
import org.openjdk.jmh.runner.RunnerException;

/**
 * The cone programs of a real dispatch, beside ECOS. Both sides order and analyse every program afresh. Rewriting the
 * quadratic objective as cones, which ECOS needs, is not timed.
 */
@State(Scope.Benchmark)
public class ConeBenchmark {
    private static final double SAME_OPTIMUM = 1e-6;

    @Param("european-lv")
    public String subject;

    private List<ConeProgram> programs;
    private List<Ecos> translated;

    @Setup
    public void record() {
        programs = Scenario.load(subject).programs();
        translated = programs.stream().map(Ecos::new).toList();
    }

    @Benchmark
    public void ours(Blackhole sink) {
        programs.forEach(program -> sink.consume(new ConeSolver().solve(program)));
    }

    @Benchmark
    public void ecos(Blackhole sink) {
        translated.forEach(program -> sink.consume(program.solve()));
    }

    static List<Figure> figures(Timer timer) throws RunnerException {
        List<Figure> figures = new ArrayList<>();
        for (String name : Scenario.NAMES) {
            List<ConeProgram> programs = Scenario.load(name).programs();
            int variables =
                    programs.stream().mapToInt(ConeProgram::variables).max().orElseThrow();
            figures.add(Figure.race(
                    "The " + programs.size() + " cone programs of a dispatch, " + name + " (up to " + variables
                            + " variables)",
                    timer.times(ConeBenchmark.class, "ours", name),
                    "ECOS",
                    timer.times(ConeBenchmark.class, "ecos", name),
                    agreement(programs),
                    5));
        }
        return figures;
    }

    /** The optima are compared wherever ECOS reaches its own full tolerance. */
    private static String agreement(List<ConeProgram> programs) {
        double worst = 0;
        int unfinished = 0;
        for (ConeProgram program : programs) {
            ConeSolution ours = new ConeSolver().solve(program);
            ConeSolution theirs = new Ecos(program).solve();
            double difference =
                    Math.abs(ours.objective() - theirs.objective()) / Math.max(1, Math.abs(ours.objective()));
            if (!ours.isSolved() || (theirs.status() == ConeStatus.SOLVED && difference > SAME_OPTIMUM)) {
                throw new IllegalStateException("ours is " + ours + ", but ECOS's is " + theirs);
            }
            worst = theirs.isSolved() ? Math.max(worst, difference) : worst;
            unfinished += theirs.status() == ConeStatus.SOLVED ? 0 : 1;
        }
        return "optima differ by " + Figure.small(worst)
                + (unfinished == 0 ? "" : "; ECOS stops short of its tolerance on " + unfinished);
    }
}
