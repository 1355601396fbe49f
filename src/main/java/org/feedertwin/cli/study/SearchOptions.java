package org.feedertwin.cli.study;

import java.util.Objects;
import java.util.concurrent.ForkJoinPool;
import java.util.function.DoubleConsumer;
import java.util.stream.Stream;
import org.feedertwin.cli.print.Output;
import org.feedertwin.cli.print.ProgressBar;
import org.feedertwin.format.InputException;
import org.feedertwin.study.reactive.ReactiveDispatch;
import org.feedertwin.study.reactive.SearchRuns;
import org.feedertwin.study.reactive.search.Swarm;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code orpd}'s population searches. */
final class SearchOptions {
    private static final int MOST_RUNS = 10_000;
    private static final int LARGEST_POPULATION = 100_000;
    private static final int MOST_THREADS = 1024;
    private static final int STEPS_A_RUN = 100;

    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "The first run's seed (1); each further run takes the next.")
    private long seed = 1;

    @Option(
            names = "--runs",
            paramLabel = "N",
            description = "Independent runs (1), with their best, mean, worst and spread.")
    private @Nullable Integer runs;

    @Option(names = "--population", paramLabel = "N", description = "Bees or salps: 80 to 500, by the case's size.")
    private @Nullable Integer population;

    @Option(names = "--iterations", paramLabel = "N", description = "Of each run: 150 to 500, by the case's size.")
    private @Nullable Integer iterations;

    @Option(
            names = "--flows",
            paramLabel = "N",
            description = "End each run after N power flows instead, to compare the searches at equal effort.")
    private @Nullable Integer flows;

    @Option(names = "--threads", paramLabel = "N", description = "Runs at a time (one a core). It changes no result.")
    private int threads = Runtime.getRuntime().availableProcessors();

    /** Whether any option was given that only a search can honour. A seed and threads do no harm elsewhere. */
    boolean shapeASearch() {
        return Stream.of(runs, population, iterations, flows).anyMatch(Objects::nonNull);
    }

    SearchRuns run(ReactiveDispatch dispatch, Swarm.Kind kind, Output output) {
        Swarm.Effort usual = dispatch.usualEffort();
        int count = between("--runs", runs, 1, 1, MOST_RUNS);
        int size = between("--population", population, usual.population(), 4, LARGEST_POPULATION);
        int cycles = between(
                "--iterations",
                iterations,
                flows == null ? usual.iterations() : Integer.MAX_VALUE,
                1,
                Integer.MAX_VALUE);
        long budget = flows == null ? Long.MAX_VALUE : between("--flows", flows, size, size, Integer.MAX_VALUE);
        var effort = new Swarm.Effort(size, cycles, budget);
        ForkJoinPool pool = new ForkJoinPool(between("--threads", threads, 1, 1, MOST_THREADS));
        try (ProgressBar bar = output.progress("searching", (long) STEPS_A_RUN * count)) {
            return pool.submit(() -> dispatch.search(kind, effort, seed, count, new Steps(bar)))
                    .join();
        } finally {
            pool.shutdown();
        }
    }

    private static int between(String option, @Nullable Integer given, int usual, int min, int max) {
        int value = given == null ? usual : given;
        if (value < min || value > max) {
            throw new InputException(
                    option + " is " + value + ", but must be " + (value < min ? "at least " + min : "at most " + max));
        }
        return value;
    }

    /** Turns shares of a run into whole steps of the bar. */
    private static final class Steps implements DoubleConsumer {
        private final ProgressBar bar;
        private double owed;

        Steps(ProgressBar bar) {
            this.bar = bar;
        }

        @Override
        public synchronized void accept(double share) {
            for (owed += share * STEPS_A_RUN; owed >= 1; owed--) {
                bar.step();
            }
        }
    }
}
