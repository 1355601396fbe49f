package org.feedertwin.study.siting;

import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ConeSettings;
import org.feedertwin.conic.ConeSolution;
import org.feedertwin.conic.ConeSolver;
import org.feedertwin.conic.ConeStatus;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.study.branchflow.BranchFlowModel;
import org.feedertwin.study.branchflow.GridProblem;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.RatedQuantity;

/**
 * The cone relaxation of planning within some regions: a branch-flow model for each period, and a device of any size at
 * every bus of the regions. A region's sizes sum to no more than its devices could give, and the investment is linear.
 */
final class Relaxation {
    /** The share of a bound that may be the solver's own error. */
    static final double ACCURACY = 1e-6;

    private static final ConeSettings SETTINGS = ConeSettings.DEFAULT.withTolerance(ACCURACY / 10);
    /** In the study's unit. An interior-point method leaves a trace of size at every bus. */
    private static final double NO_SIZE = 1e-4;

    private final Study study;
    private final List<Period> periods;
    private final PeriodGrids grids;

    /** @throws IllegalArgumentException if the network has no branch-flow model */
    Relaxation(Study study, List<Period> periods) {
        this.study = study;
        this.periods = periods;
        grids = new PeriodGrids(study, periods);
    }

    /** Empty if the solver failed or ran out of time. */
    Optional<Relaxed> solve(List<Region> regions, Duration timeLimit) {
        List<Site> sites = regions.stream()
                .flatMap(region -> region.buses().stream().mapToObj(bus -> new Site(region.kind(), bus)))
                .toList();
        ProgramBuilder program = new ProgramBuilder();
        int firstSize = addSizes(program, regions, sites);
        List<List<Affine>> outputs = new ArrayList<>();
        for (int t = 0; t < periods.size(); t++) {
            List<Affine> own = inFullSun(
                    program, addPeriod(program, t, sites), sites, periods.get(t).sun());
            for (int k = 0; k < sites.size(); k++) {
                if (t == 0 || study.isVariable()) {
                    boolean absorbs = sites.get(k).kind() == DeviceKind.COMPENSATOR;
                    program.atMost(Affine.of(firstSize + k, -1).plus(own.get(k), 1), 0);
                    program.atLeast(Affine.of(firstSize + k, absorbs ? 1 : 0).plus(own.get(k), 1), 0);
                } else {
                    program.equal(
                            new Affine().plus(own.get(k), 1).plus(outputs.get(0).get(k), -1), 0);
                }
            }
            outputs.add(own);
        }
        ConeSolution solution = new ConeSolver(SETTINGS.withTimeLimit(timeLimit)).solve(program.build());
        if (!solution.isSolved() && solution.status() != ConeStatus.INFEASIBLE) {
            return Optional.empty();
        }
        double[][] sizes = new double[DeviceKind.values().length][study.tree().size()];
        for (List<Affine> own : outputs) {
            for (int k = 0; k < sites.size() && solution.isSolved(); k++) {
                double[] ofKind = sizes[sites.get(k).kind().ordinal()];
                double size = Math.abs(solution.value(own.get(k))) * grids.baseMva();
                if (1000 * size > NO_SIZE * study.unitKva()) {
                    ofKind[sites.get(k).bus()] = Math.max(ofKind[sites.get(k).bus()], size);
                }
            }
        }
        double bound = Math.min(solution.objective(), solution.dualObjective());
        return Optional.of(new Relaxed(bound * study.unitLossKw(), sizes));
    }

    /** What each site would give in full sun, to give this much under the period's. */
    private static List<Affine> inFullSun(ProgramBuilder program, List<Affine> given, List<Site> sites, double sun) {
        List<Affine> full = new ArrayList<>(given);
        for (int k = 0; k < sites.size(); k++) {
            if (sun != 1 && sites.get(k).kind() == DeviceKind.GENERATOR) {
                full.set(k, Affine.of(program.variable()));
                program.equal(new Affine().plus(full.get(k), sun).plus(given.get(k), -1), 0);
            }
        }
        return full;
    }

    /** One variable for each site, in per unit; returns the first. */
    private int addSizes(ProgramBuilder program, List<Region> regions, List<Site> sites) {
        int first = program.variables(sites.size());
        int next = first;
        Map<DeviceKind, Affine> totals = new EnumMap<>(DeviceKind.class);
        for (Region region : regions) {
            Allowance allowance = study.request().allowance(region.kind());
            double largest = allowance.largest() / grids.baseMva();
            double priceKw =
                    allowance.investment().marginal(0) * study.request().kwPerInvestment() * grids.baseMva();
            Affine sum = new Affine();
            for (int k = 0; k < region.buses().cardinality(); k++, next++) {
                program.bound(next, Double.NEGATIVE_INFINITY, largest);
                program.cost(next, priceKw / study.unitLossKw());
                sum.plus(next, 1);
            }
            program.atMost(sum, region.count() * largest);
            totals.computeIfAbsent(region.kind(), kind -> new Affine()).plus(sum, 1);
        }
        totals.forEach((kind, total) ->
                program.atMost(total, study.request().allowance(kind).total() / grids.baseMva()));
        return first;
    }

    /** Adds one period's network and losses, and returns each site's output. */
    private List<Affine> addPeriod(ProgramBuilder program, int period, List<Site> sites) {
        Grid grid = grids.with(period, sites);
        BranchFlowModel model = BranchFlowModel.in(program, new GridProblem(grid, RatedQuantity.CURRENT));
        model.relaxCurrents();
        double weight = periods.get(period).share() * 1000 * grid.baseMva() / study.unitLossKw();
        program.cost(model.loss(impedance -> weight * impedance.re()));
        int own = grid.units().size() - sites.size();
        if (study.request().limitsExport()) {
            Affine imported = new Affine();
            IntStream.range(0, study.feeder().network().sources().size())
                    .forEach(source -> imported.plus(model.activePower(source), 1));
            program.atLeast(imported, periods.get(period).leastImportKw() / (1000 * grid.baseMva()));
        }
        return IntStream.range(0, sites.size())
                .mapToObj(k -> sites.get(k).kind() == DeviceKind.GENERATOR
                        ? model.activePower(own + k)
                        : model.reactivePower(own + k))
                .toList();
    }
}
