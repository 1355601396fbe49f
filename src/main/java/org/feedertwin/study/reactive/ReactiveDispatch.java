package org.feedertwin.study.reactive;

import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.reactive.search.Swarm;

/**
 * Sets generator voltages, taps and shunts for the least loss, voltage deviation or L-index, within the limits on
 * load-bus voltages, generators' reactive powers, ratings and angles. Every result comes from a final AC power flow; a
 * method gives nothing only if that diverges.
 */
public final class ReactiveDispatch {
    private final ControlledGrid controlled;

    /**
     * Works on the energised part of the grid.
     *
     * @throws IllegalArgumentException if there is no control, or one has no place in that part
     */
    public ReactiveDispatch(Grid grid, List<ReactiveControl> controls, ReactiveObjective objective) {
        if (controls.isEmpty()) {
            throw new IllegalArgumentException("there is nothing to control");
        }
        controlled = new ControlledGrid(grid.energised(), controls, objective);
    }

    /** The power flow at given settings, one for each control, which are taken as they are. */
    public Optional<ReactivePoint> evaluate(List<Double> settings) {
        if (settings.size() != controlled.controls().size()) {
            throw new IllegalArgumentException(
                    settings.size() + " settings for " + controlled.controls().size() + " controls");
        }
        return controlled.confirm(
                settings.stream().mapToDouble(Double::doubleValue).toArray(), controlled::statedVoltage);
    }

    /** A local optimum, by sequential SOCP. */
    public Optional<ReactivePoint> optimise() {
        return new ConicDispatch(controlled).solve();
    }

    /** The population and iterations that the ABC-SSA thesis gives its nearest case of this size or more. */
    public Swarm.Effort usualEffort() {
        int buses = controlled.grid().buses().size();
        int population = buses <= 30 ? 80 : buses <= 57 ? 150 : buses <= 118 ? 300 : 500;
        int iterations = buses <= 30 ? 150 : buses <= 57 ? 300 : 500;
        return new Swarm.Effort(population, iterations, Long.MAX_VALUE);
    }

    /**
     * Runs a population search once for each seed from {@code firstSeed} on. The runs share nothing, so the result does
     * not depend on the number of threads. They use the caller's fork-join pool, or else the common one.
     *
     * @param progress told, from any thread, of each further share of a run
     */
    public SearchRuns search(Swarm.Kind kind, Swarm.Effort effort, long firstSeed, int runs, DoubleConsumer progress) {
        return new SearchRuns(IntStream.range(0, runs)
                .parallel()
                .mapToObj(run -> run(kind, effort, firstSeed + run, progress))
                .toList());
    }

    private SearchRuns.Run run(Swarm.Kind kind, Swarm.Effort effort, long seed, DoubleConsumer progress) {
        SearchScores scores = new SearchScores(controlled);
        Swarm swarm = new Swarm(controlled.controls().size(), scores, effort, new SplittableRandom(seed));
        double[] best = swarm.run(kind, progress);
        return new SearchRuns.Run(
                seed, swarm.evaluations(), scores.confirm(best).orElse(null));
    }
}
