package org.feedertwin.benchmark;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.conic.ConeProgram;
import org.feedertwin.conic.ldl.Ldl;
import org.feedertwin.conic.ldl.LdlPattern;
import org.feedertwin.conic.ldl.Pivots;
import org.ojalgo.matrix.decomposition.MinimumDegree;
import org.ojalgo.matrix.decomposition.SparseQDLDL;
import org.ojalgo.matrix.store.R064CSC;

/**
 * Each piece of {@code conic.ldl} beside ojAlgo's, on the Newton matrix of a dispatch's last program. Both factorise in
 * our order, so that the pieces are judged apart, and with a shift of 1, since ojAlgo can refuse the solver's own.
 *
 * <p>There are too many pieces to give each a JVM, so a time is the least CPU time of repeated runs in this one.
 */
final class LdlBenchmark {
    private static final double SOLVERS_SHIFT = 1e-7;
    private static final double SAME_SOLUTION = 1e-8;
    private static final long NANOS_A_PIECE = 700_000_000;

    private final String name;
    private final ConeProgram program;
    private final NewtonMatrix matrix;
    private final LdlPattern pattern;
    private final int[] ranks;
    private final Ldl ours;
    private final SparseQDLDL theirs = new SparseQDLDL();

    private LdlBenchmark(String name) {
        this.name = name;
        List<ConeProgram> programs = Scenario.load(name).programs();
        program = programs.get(programs.size() - 1);
        matrix = NewtonMatrix.of(program, 1);
        pattern = analyse();
        ranks = Pivots.ranks(pattern);
        ours = new Ldl(pattern);
    }

    static List<Figure> figures() {
        List<Figure> figures = new ArrayList<>();
        for (String name : Scenario.NAMES) {
            LdlBenchmark pieces = new LdlBenchmark(name);
            figures.addAll(List.of(pieces.ordering(), pieces.factorising(), pieces.substituting()));
        }
        return figures;
    }

    private LdlPattern analyse() {
        return new LdlPattern(matrix.starts(), matrix.columns(), matrix.variables());
    }

    private Figure ordering() {
        R064CSC upper = matrix.upper(IntStream.range(0, matrix.size()).toArray());
        Runnable theirOrdering = () -> {
            MinimumDegree ordering = new MinimumDegree();
            ordering.approximate(upper);
            theirs.computeEliminationTree(ordering.permute(upper, new int[upper.countNonzeros()]));
        };
        return figure("Ordering and analysing", this::analyse, theirOrdering, matrix.size() + " unknowns");
    }

    private Figure factorising() {
        boolean accepted =
                new SparseQDLDL().factor(NewtonMatrix.of(program, SOLVERS_SHIFT).upper(ranks));
        R064CSC upper = matrix.upper(ranks);
        SparseQDLDL.EliminationTree tree = theirs.computeEliminationTree(upper);
        return figure(
                "Factorising",
                () -> ours.factor(matrix.entries(), matrix.diagonal(), 0, 0),
                () -> theirs.factor(upper, tree),
                "ojAlgo " + (accepted ? "accepts" : "refuses") + " the solver's shift");
    }

    /** With the factors that {@link #factorising} left. */
    private Figure substituting() {
        double[] right = new double[matrix.size()];
        Arrays.fill(right, 1);
        double[] solution = new double[right.length];
        ours.solve(right, solution);
        double[] ranked = theirs.solve(right);
        double difference = IntStream.range(0, right.length)
                .mapToDouble(i -> Math.abs(solution[i] - ranked[ranks[i]]))
                .max()
                .orElseThrow();
        if (!(difference < SAME_SOLUTION)) {
            throw new IllegalStateException(name + ": the solutions differ by " + difference);
        }
        Runnable theirSolving = () -> {
            Arrays.fill(ranked, 1);
            theirs.ftran(ranked);
        };
        return figure(
                "Substituting",
                () -> ours.solve(right, solution),
                theirSolving,
                "solutions differ by " + Figure.small(difference));
    }

    private Figure figure(String piece, Runnable ourWork, Runnable theirWork, String detail) {
        double ms = leastCpuMs(ourWork);
        double theirMs = leastCpuMs(theirWork);
        String result = Figure.digits(theirMs / ms) + " times as fast; " + detail;
        return new Figure(piece + ", " + name, Figure.time(ms), "ojAlgo " + Figure.time(theirMs), result, "");
    }

    private static double leastCpuMs(Runnable work) {
        ThreadMXBean clock = ManagementFactory.getThreadMXBean();
        long least = Long.MAX_VALUE;
        long spent = 0;
        for (int run = 0; run < 2 || spent < NANOS_A_PIECE; run++) {
            long start = clock.getCurrentThreadCpuTime();
            work.run();
            long nanos = clock.getCurrentThreadCpuTime() - start;
            least = Math.min(least, nanos);
            spent += nanos;
        }
        return least / 1e6;
    }
}
