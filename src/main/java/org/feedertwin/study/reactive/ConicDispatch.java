package org.feedertwin.study.reactive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.study.branchflow.BranchFlowState;
import org.feedertwin.study.branchflow.Goal;
import org.feedertwin.study.branchflow.GridOptimiser;
import org.feedertwin.study.branchflow.GridProblem;
import org.feedertwin.study.grid.Range;
import org.feedertwin.study.grid.SolvedGrid;

/**
 * Reactive dispatch by sequential SOCP.
 *
 * <p>Discrete controls are first free. They are then fixed in batches, those nearest to a step first, and the rest
 * are optimised again. A batch that cannot keep the limits is halved, and a single control tries its other side.
 * Last, each tries one step up and one down, until nothing helps or the trials are spent.
 */
final class ConicDispatch {
    /** Trials of single steps, times buses: each trial costs about in proportion to the grid's size. */
    private static final int POLISHING_WORK = 12_000;

    private static final double NOTICEABLE_GAIN = 1e-6;

    /** The optimum within some ranges of the controls. */
    private record Trial(List<Range> ranges, BranchFlowState state, double[] settings, ReactivePoint point) {}

    private static final Comparator<Trial> BEST_FIRST = Comparator.comparing(Trial::point, ReactivePoint.BEST_FIRST);

    private final ControlledGrid controlled;
    private final List<ReactiveControl> controls;
    private final GridOptimiser optimiser;

    ConicDispatch(ControlledGrid controlled) {
        this.controlled = controlled;
        this.controls = controlled.controls();
        this.optimiser = switch (controlled.objective()) {
            case LOSS -> new GridOptimiser(Goal.loss(controlled.grid()), 1e-6);
            case DEVIATION -> new GridOptimiser(new DeviationGoal(controlled.grid()), 1e-5);
            case L_INDEX -> new GridOptimiser(new LIndexGoal(controlled.admittances()), 1e-5);
        };
    }

    Optional<ReactivePoint> solve() {
        List<Range> ranges = controls.stream()
                .map(control -> new Range(
                        control.range().min(), control.nearest(control.range().max())))
                .toList();
        BranchFlowState flat = BranchFlowState.flat(controlled.grid());
        Optional<Trial> best = SolvedGrid.confirm(controlled.within(ranges::get).grid())
                .flatMap(present -> optimum(ranges, BranchFlowState.of(present)));
        // The other two objectives have many local optima, so a second start is worth its time.
        if (!isFeasible(best) || controlled.objective() != ReactiveObjective.LOSS) {
            best = better(best, optimum(ranges, flat));
        }
        return best.flatMap(this::onSteps).map(this::polished).map(Trial::point);
    }

    private Optional<Trial> onSteps(Trial free) {
        Trial trial = free;
        for (List<Integer> open = open(trial); !open.isEmpty(); open = open(trial)) {
            int batch = (open.size() + 3) / 4;
            Optional<Trial> next = fixed(trial, open.subList(0, batch));
            while (batch > 1 && trial.point.isFeasible() && !isFeasible(next)) {
                batch /= 2;
                next = fixed(trial, open.subList(0, batch));
            }
            if (batch == 1 && !isFeasible(next)) {
                int k = open.get(0);
                double value = trial.settings[k];
                double nearest = controls.get(k).nearest(value);
                next = better(
                        next,
                        moved(trial, k, nearest + Math.copySign(controls.get(k).step(), value - nearest)));
            }
            if (next.isEmpty()) {
                return next;
            }
            trial = next.get();
        }
        return Optional.of(trial);
    }

    /** The discrete controls that are not yet fixed, those nearest to a step first. */
    private List<Integer> open(Trial trial) {
        return IntStream.range(0, controls.size())
                .filter(k ->
                        controls.get(k).isDiscrete() && !trial.ranges.get(k).isFixed())
                .boxed()
                .sorted(Comparator.comparingDouble(
                        k -> Math.abs(controls.get(k).nearest(trial.settings[k]) - trial.settings[k])
                                / controls.get(k).step()))
                .toList();
    }

    private Trial polished(Trial rounded) {
        int[] discrete = IntStream.range(0, controls.size())
                .filter(k -> controls.get(k).isDiscrete())
                .toArray();
        int moves = 2 * discrete.length;
        int trials = POLISHING_WORK / controlled.grid().buses().size();
        Trial best = rounded;
        for (int move = 0, failures = 0; failures < moves && move < trials; move++) {
            int k = discrete[move % moves / 2];
            double value = best.settings[k]
                    + (move % 2 == 0 ? 1 : -1) * controls.get(k).step();
            Trial next = moved(best, k, value).orElse(best);
            if (improves(next.point, best.point)) {
                best = next;
                failures = 0;
            } else {
                failures++;
            }
        }
        return best;
    }

    private static boolean improves(ReactivePoint next, ReactivePoint best) {
        return best.isFeasible()
                ? next.isFeasible()
                        && best.objective() - next.objective() > NOTICEABLE_GAIN * Math.abs(best.objective())
                : ReactivePoint.BEST_FIRST.compare(next, best) < 0;
    }

    private Optional<Trial> fixed(Trial from, List<Integer> batch) {
        List<Range> ranges = new ArrayList<>(from.ranges);
        batch.forEach(k -> ranges.set(k, Range.only(controls.get(k).nearest(from.settings[k]))));
        return optimum(ranges, from.state);
    }

    private Optional<Trial> moved(Trial from, int control, double value) {
        List<Range> ranges = new ArrayList<>(from.ranges);
        ranges.set(control, Range.only(controls.get(control).nearest(value)));
        return ranges.equals(from.ranges) ? Optional.empty() : optimum(ranges, from.state);
    }

    private Optional<Trial> optimum(List<Range> ranges, BranchFlowState start) {
        GridProblem problem = controlled.within(ranges::get);
        BranchFlowState state = optimiser.solve(problem, start).state();
        double[] settings = controlled.settings(state.asSetpoints(problem));
        Arrays.setAll(settings, k -> ranges.get(k).clamp(settings[k]));
        return controlled.confirm(settings, state::voltage).map(point -> new Trial(ranges, state, settings, point));
    }

    private static boolean isFeasible(Optional<Trial> trial) {
        return trial.isPresent() && trial.get().point.isFeasible();
    }

    private static Optional<Trial> better(Optional<Trial> one, Optional<Trial> other) {
        return Stream.concat(one.stream(), other.stream()).min(BEST_FIRST);
    }
}
