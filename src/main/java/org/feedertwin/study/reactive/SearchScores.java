package org.feedertwin.study.reactive;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBranch;
import org.feedertwin.study.grid.GridBus;
import org.feedertwin.study.grid.GridUnit;
import org.feedertwin.study.grid.Range;
import org.feedertwin.study.reactive.search.Swarm;

/** Scores the positions of one run of a population search. Each control's range is one side of the unit cube. */
final class SearchScores implements Function<double[], Swarm.Score> {
    /** One per unit of voltage moves about this many of reactive power. */
    private static final double VOLTAGE_WEIGHT = 5;

    private static final double WITHIN_LIMITS_PU = 1e-6;

    private final ControlledGrid controlled;
    private final Grid grid;
    private final SearchFlow flow;
    private final Range[] reactiveLimits;
    private final int[] limitedBranches;

    SearchScores(ControlledGrid controlled) {
        this.controlled = controlled;
        grid = controlled.grid();
        flow = new SearchFlow(controlled);
        reactiveLimits = new Range[grid.buses().size()];
        Arrays.fill(reactiveLimits, Range.only(0));
        for (GridUnit unit : grid.units()) {
            if (unit.regulating()) {
                reactiveLimits[unit.bus()] =
                        reactiveLimits[unit.bus()].plus(unit.capability().q());
            }
        }
        limitedBranches = IntStream.range(0, grid.branches().size())
                .filter(branch -> grid.branches().get(branch).isRated()
                        || !grid.branches().get(branch).angleLimits().equals(Range.ANY))
                .toArray();
    }

    @Override
    public Swarm.Score apply(double[] position) {
        double[] settings = settings(position);
        if (!flow.solve(settings)) {
            return Swarm.Score.WORST;
        }
        double voltageExcess = 0;
        double powerExcess = 0;
        for (int bus = 0; bus < reactiveLimits.length; bus++) {
            GridBus given = grid.buses().get(bus);
            if (given.holdsVoltage()) {
                powerExcess += reactiveLimits[bus].excess(flow.regulatingReactivePower(bus));
            } else {
                voltageExcess += given.limitsPu().excess(flow.voltage(bus).abs());
            }
        }
        for (int branch : limitedBranches) {
            GridBranch given = grid.branches().get(branch);
            double carried = Math.max(
                    flow.inflow(branch, 0).abs(), flow.inflow(branch, 1).abs());
            powerExcess += Math.max(0, carried - given.ratingPu());
            if (!given.angleLimits().equals(Range.ANY)) {
                voltageExcess += given.angleLimits()
                        .excess(flow.voltage(given.from())
                                .over(flow.voltage(given.to()))
                                .radians());
            }
        }
        double excess = VOLTAGE_WEIGHT * voltageExcess + powerExcess;
        return new Swarm.Score(objective(), excess <= WITHIN_LIMITS_PU ? 0 : excess);
    }

    /** The general power flow at a position. */
    Optional<ReactivePoint> confirm(double[] position) {
        double[] settings = settings(position);
        return controlled.confirm(settings, flow.solve(settings) ? flow::voltage : controlled::statedVoltage);
    }

    private double objective() {
        return switch (controlled.objective()) {
            case LOSS -> flow.lossPu() * grid.baseMva();
            case DEVIATION -> DeviationGoal.of(grid, bus -> flow.voltage(bus).absSquared());
            case L_INDEX -> controlled.admittances().largestLIndex(flow::tap, flow::voltage);
        };
    }

    private double[] settings(double[] position) {
        double[] settings = new double[position.length];
        for (int k = 0; k < settings.length; k++) {
            ReactiveControl control = controlled.controls().get(k);
            Range range = control.range();
            settings[k] = control.nearest(range.min() + position[k] * (range.max() - range.min()));
        }
        return settings;
    }
}
