package org.feedertwin.study.siting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ConeSolution;
import org.feedertwin.conic.ConeSolver;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.flow.FlowResult;
import org.jspecify.annotations.Nullable;

/**
 * The best sizes for given sites, by sequential quadratic programming on the AC power flow.
 *
 * <p>Each pass expands every period about its power flow ({@link PeriodModel}), prices the sizes at the investment's
 * tangent, and solves one program for all the outputs. Limits are elastic, so sites that cannot meet them get the sizes
 * that pass them least. The expansion holds taps and capacitors where they stand, while every power flow lets
 * them answer the new outputs. The answer is the best point that a power flow has confirmed.
 */
final class Sizing {
    private static final int MAX_PASSES = 25;
    private static final int MAX_HALVINGS = 8;
    /** After this many passes the steps must shrink, which ends any cycle. */
    private static final int FREE_PASSES = 8;
    /** In the study's unit. The cost's error is of the order of its square. */
    private static final double SETTLED_STEP = 1e-5;
    /** Of one per unit of excess, in typical costs. */
    private static final double EXCESS_PRICE = 1e5;

    /** The outputs by period and site, in kW or kvar, with their power flows. */
    private static final class Point {
        private final double[][] outputs;
        private final List<FlowResult> flows;

        Point(double[][] outputs, List<FlowResult> flows) {
            this.outputs = outputs;
            this.flows = flows;
        }
    }

    /** A design, and its power flow in each period. */
    record Result(Design design, List<FlowResult> flows) {}

    private final EquippedFeeder feeder;
    private final Study study;
    private final List<Period> periods;
    private final List<PeriodModel> models;
    private final ConeSolver solver;
    /** In kW or kvar, where the devices are already bought. */
    private final @Nullable List<Double> givenSizes;

    private Sizing(EquippedFeeder feeder, List<Period> periods, ConeSolver solver, @Nullable List<Double> givenSizes) {
        this.feeder = feeder;
        this.periods = periods;
        this.solver = solver;
        this.givenSizes = givenSizes;
        study = feeder.study();
        models = periods.stream().map(period -> new PeriodModel(feeder, period)).toList();
    }

    /** Empty if a period has no power flow even with the devices idle. */
    static Optional<Result> size(EquippedFeeder feeder, List<Period> periods, ConeSolver solver) {
        return new Sizing(feeder, periods, solver, null).solve();
    }

    /** The best outputs for one period, within sizes that are settled. */
    static Optional<Result> operate(EquippedFeeder feeder, Period period, List<Double> sizes, ConeSolver solver) {
        return new Sizing(feeder, List.of(period.withShare(1)), solver, sizes).solve();
    }

    private Optional<Result> solve() {
        return pointAt(new double[periods.size()][feeder.sites().size()], null).map(this::improve);
    }

    private Result improve(Point start) {
        Point point = start;
        Design design = designAt(point);
        Result best = new Result(design, point.flows);
        double radius = Double.POSITIVE_INFINITY;
        for (int pass = 0; pass < MAX_PASSES && !feeder.sites().isEmpty(); pass++) {
            double[][] step = step(point, design, radius);
            double length = Stream.of(step)
                    .flatMapToDouble(Arrays::stream)
                    .map(Math::abs)
                    .max()
                    .orElseThrow();
            boolean settled = length < SETTLED_STEP;
            if (length == 0 || (settled && design.isFeasible())) {
                break;
            }
            point = moved(point, step);
            design = designAt(point);
            best = design.beats(best.design) ? new Result(design, point.flows) : best;
            if (settled) {
                break;
            }
            radius = pass < FREE_PASSES ? radius : length / 2;
        }
        return best;
    }

    /** The change of every output, in the study's unit; all zero if the program has no solution. */
    private double[][] step(Point point, Design design, double radius) {
        ProgramBuilder program = new ProgramBuilder();
        Excess.Variables excess = Excess.Variables.in(program, EXCESS_PRICE);
        int[] sizes = addSizes(program, design);
        int[][] steps = new int[periods.size()][];
        for (int t = 0; t < steps.length; t++) {
            steps[t] = t == 0 || study.isVariable() ? addSteps(program, point.outputs[t], sizes, radius) : steps[0];
            models.get(t).watchViolations(point.flows.get(t));
            models.get(t).addTo(program, point.flows.get(t), steps[t], excess);
        }
        ConeSolution solution = solver.solve(program.build());
        return Stream.of(steps)
                .map(row -> Arrays.stream(row)
                        .mapToDouble(variable -> solution.isSolved() ? solution.value(variable) : 0)
                        .toArray())
                .toArray(double[][]::new);
    }

    private int[] addSizes(ProgramBuilder program, Design design) {
        double unitMva = study.unitKva() / 1000;
        int[] sizes = new int[feeder.sites().size()];
        Map<DeviceKind, Affine> totals = new EnumMap<>(DeviceKind.class);
        for (int site = 0; site < sizes.length; site++) {
            sizes[site] = program.variable(Double.NEGATIVE_INFINITY, largestKva(site) / study.unitKva());
            totals.computeIfAbsent(feeder.sites().get(site).kind(), kind -> new Affine())
                    .plus(sizes[site], 1);
            if (givenSizes == null) {
                double marginal = feeder.allowance(site)
                        .investment()
                        .marginal(Math.abs(design.peaks().get(site)) / 1000);
                program.cost(sizes[site], marginal * unitMva * study.request().kwPerInvestment() / study.unitLossKw());
            }
        }
        totals.forEach((kind, total) ->
                program.atMost(total, study.request().allowance(kind).total() / unitMva));
        return sizes;
    }

    private int[] addSteps(ProgramBuilder program, double[] outputs, int[] sizes, double radius) {
        int[] steps = new int[sizes.length];
        for (int site = 0; site < sizes.length; site++) {
            steps[site] = program.variable(-radius, radius);
            double now = outputs[site] / study.unitKva();
            program.atMost(Affine.of(steps[site]).plus(sizes[site], -1), -now);
            program.atLeast(Affine.of(steps[site]).plus(sizes[site], feeder.isGenerator(site) ? 0 : 1), -now);
        }
        return steps;
    }

    private double largestKva(int site) {
        return givenSizes == null ? 1000 * feeder.allowance(site).largest() : Math.abs(givenSizes.get(site));
    }

    /** As much of the step as still has a power flow. */
    private Point moved(Point from, double[][] step) {
        for (int halvings = 0; halvings < MAX_HALVINGS; halvings++) {
            double[][] outputs = new double[step.length][feeder.sites().size()];
            for (int t = 0; t < step.length; t++) {
                for (int site = 0; site < step[t].length; site++) {
                    double output = from.outputs[t][site] + Math.scalb(step[t][site], -halvings) * study.unitKva();
                    double least = feeder.isGenerator(site) ? 0 : -largestKva(site);
                    outputs[t][site] = Math.max(least, Math.min(largestKva(site), output));
                }
            }
            Optional<Point> point = pointAt(outputs, from);
            if (point.isPresent()) {
                return point.get();
            }
        }
        return from;
    }

    private Optional<Point> pointAt(double[][] outputs, @Nullable Point near) {
        List<FlowResult> flows = new ArrayList<>();
        for (int t = 0; t < outputs.length; t++) {
            FlowResult flow = feeder.solve(periods.get(t), outputs[t], near == null ? null : near.flows.get(t));
            if (!flow.converged()) {
                return Optional.empty();
            }
            flows.add(flow);
        }
        return Optional.of(new Point(outputs, flows));
    }

    private Design designAt(Point point) {
        double[] peaks = new double[feeder.sites().size()];
        double lossKw = 0;
        Excess excess = Excess.NONE;
        for (int t = 0; t < periods.size(); t++) {
            lossKw += periods.get(t).share() * point.flows.get(t).lossKw();
            excess = excess.max(feeder.excess(periods.get(t), point.flows.get(t)));
            for (int site = 0; site < peaks.length; site++) {
                if (Math.abs(point.outputs[t][site]) > Math.abs(peaks[site])) {
                    peaks[site] = point.outputs[t][site];
                }
            }
        }
        Design bought = Design.of(feeder, peaks, lossKw, excess.sumPu());
        return givenSizes == null ? bought : new Design(bought.sites(), bought.peaks(), lossKw, lossKw, excess.sumPu());
    }
}
