package org.feedertwin.twin.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ConeSolution;
import org.feedertwin.conic.ConeSolver;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Inverter;
import org.feedertwin.network.Setpoints;

/**
 * One pass's cone program: the move x of every design variable, in its own units, that minimises
 *
 * <pre>
 *   Σ w_k(x_k) + ρ Σ kVA_k x_k² + λ Σ s_i   subject to   e_i + g_i·x ≤ s_i,  s_i ≥ 0.
 * </pre>
 *
 * <p>w_k is the expected waste as variable k alone moves, sampled and made convex. e_i is the excess of a chance
 * constraint and g_i its gradient. Both come from differences of the devices' one response function, so no kind of
 * device or lever is known here. ρ keeps the move where that model holds, and λ is the price of an excess, of which each limit has one, that of its worst scenario. Where shares
 * are to be equal, the largest share of its sun that any device loses has a price too.
 */
final class StepProgram {

    /** Where the waste is sampled, either way, as shares of the reach. */
    private static final double[] SAMPLED = {1.0 / 16, 1.0 / 4, 1};

    /** λ, in fleets for each per unit: a device is curtailed for a limit if a fleet like it would move that by 1 / λ. */
    private static final double EXCESS_PRICE = 300;

    /** A device is curtailed to the common share if it helps a limit at least 1 / this as much as the usual one does. */
    private static final double SHARE_PRICE = 15;

    /** Rows are written in this unit, so that their numbers are near one. */
    private static final double ROW_PU = 0.01;

    /** An interior-point method stops short of a bound or a corner by about this much. */
    private static final double SNAP = 2e-3;

    /**
     * @param gainKw the waste that the model expects it to save
     * @param reliefPu the excess that it expects it to remove
     * @param expectedPu the excess that it expects of each constraint
     */
    @SuppressWarnings("ArrayRecordComponent")
    record Step(double[] point, double gainKw, double reliefPu, Map<ChanceConstraint, Double> expectedPu) {}

    private final PlanningCase problem;
    private final DesignSpace space;
    private final double reach;
    private final double[] loose;
    private final double[] point;
    private final List<ChanceConstraint> rows;
    private final WasteModel waste;
    private final ConvexPieces[] wastes;
    private final ConvexPieces[] curtailments;
    private final double[][] gradients;
    private final ProgramBuilder program = new ProgramBuilder();
    private final int[] columns;

    StepProgram(
            PlanningCase problem,
            DesignSpace space,
            double[] verifiedPoint,
            Verification verified,
            List<ChanceConstraint> rows,
            double reach) {
        this.problem = problem;
        this.reach = reach;
        this.space = space;
        loose = verifiedPoint;
        point = space.tightened(verifiedPoint, verified);
        this.rows = rows;
        waste = new WasteModel(problem, verified, space.settingsAt(point));
        wastes = Stream.generate(ConvexPieces::new).limit(space.size()).toArray(ConvexPieces[]::new);
        curtailments = Stream.generate(ConvexPieces::new).limit(space.size()).toArray(ConvexPieces[]::new);
        gradients = new double[rows.size()][space.size()];
        columns = new int[space.size()];
        for (DesignVariable variable : DesignSpace.VARIABLES) {
            if (IntStream.range(0, problem.devices.size()).anyMatch(d -> space.isFree(variable, d))) {
                sampleWaste(variable);
                differentiate(variable);
            }
        }
    }

    /** The point with one variable of every device set anew. Devices answer apart, so one evaluation serves them all. */
    private double[] with(DesignVariable variable, IntToDoubleFunction value) {
        double[] moved = point.clone();
        for (int k = space.index(variable, 0); k < space.index(variable, problem.devices.size()); k++) {
            moved[k] = space.clamp(k, value.applyAsDouble(k));
        }
        return moved;
    }

    private void sampleWaste(DesignVariable variable) {
        List<double[]> samples = new ArrayList<>();
        for (double move : SAMPLED) {
            samples.add(with(variable, k -> point[k] - move * reach * space.unit(k)));
            samples.add(with(variable, k -> point[k] + move * reach * space.unit(k)));
        }
        if (variable == DesignVariable.REACTIVE) {
            samples.add(with(variable, k -> 0));
        }
        double fleetKva = problem.fleetKva;
        for (int s = 0; s < samples.size(); s++) {
            double[] moved = samples.get(s);
            WasteModel.Change change = waste.to(space.settingsAt(moved));
            for (int d = 0; d < problem.devices.size(); d++) {
                int k = space.index(variable, d);
                boolean repeated = samples.subList(0, s).stream()
                        .anyMatch(earlier -> Math.abs(earlier[k] - moved[k]) < SNAP * space.unit(k));
                if (space.unit(k) > 0 && !repeated && Math.abs(moved[k] - point[k]) > SNAP * space.unit(k)) {
                    double move = (moved[k] - point[k]) / space.unit(k);
                    wastes[space.owner(k)].add(move, change.wasteKw[d] / fleetKva);
                    curtailments[space.owner(k)].add(move, change.curtailedKw[d] / fleetKva);
                }
            }
        }
    }

    /** Downwards where there is room, since that is the side on which a tightened variable acts. */
    private void differentiate(DesignVariable variable) {
        double difference = SAMPLED[0] * reach;
        double[] from = with(variable, k -> point[k] - difference * space.unit(k));
        double[] to = with(variable, k -> from[k] + difference * space.unit(k));
        List<DeviceSettings> lower = problem.followed(space.settingsAt(from));
        List<DeviceSettings> upper = problem.followed(space.settingsAt(to));
        Map<ScenarioFlow, Setpoints> changes = new HashMap<>();
        for (int i = 0; i < rows.size(); i++) {
            Setpoints change = changes.computeIfAbsent(
                    rows.get(i).at, flow -> flow.outputUnder(upper).minus(flow.outputUnder(lower)));
            for (int d = 0; d < problem.devices.size(); d++) {
                gradients[i][space.owner(space.index(variable, d))] +=
                        rows.get(i).effect(d, change) / difference / ROW_PU;
            }
        }
    }

    /**
     * Empty if the solver fails.
     *
     * @param stiffness ρ, as a share of a device's rating
     * @param padPu how far inside each constraint to aim
     */
    Optional<Step> solve(ConeSolver solver, double stiffness, double padPu) {
        var cost = new Affine();
        for (int k = 0; k < columns.length; k++) {
            columns[k] = -1;
            if (matters(k)) {
                double unit = space.unit(k);
                columns[k] = program.variable(
                        (space.clamp(k, point[k] - 2 * reach * unit) - point[k]) / unit,
                        (space.clamp(k, point[k] + reach * unit) - point[k]) / unit);
                cost.plus(wastes[k].in(program, columns[k]), 1);
                double kva = problem.devices.get(k % problem.devices.size()).kva();
                program.quadratic(columns[k], columns[k], 2 * stiffness * kva / problem.fleetKva);
            }
        }
        if (Arrays.stream(columns).allMatch(column -> column < 0)) {
            return Optional.empty();
        }
        List<Affine> shares = Stream.of(DesignVariable.CAP, DesignVariable.ACTIVE)
                .flatMap(variable -> largestShare(variable).stream())
                .toList();
        if (!shares.isEmpty()) {
            cost = new Affine().plus(cost, 1 / SHARE_PRICE);
            for (Affine share : shares) {
                cost.plus(share, 1);
            }
        }
        program.cost(cost);
        var sparse = new SimilarRows(program, columns);
        List<Affine> excesses = IntStream.range(0, rows.size())
                .mapToObj(i -> Affine.of(sparse.add(gradients[i])).plus(rows.get(i).excessPu / ROW_PU))
                .toList();
        Map<NetworkLimit, Integer> slacks = new HashMap<>();
        for (int i = 0; i < rows.size(); i++) {
            int slack = slacks.computeIfAbsent(rows.get(i).limit, this::slack);
            program.atMost(Affine.of(slack, -1).plus(excesses.get(i), 1), -padPu / ROW_PU);
        }
        ConeSolution solution = solver.solve(program.build());
        if (!solution.isSolved()) {
            return Optional.empty();
        }
        Map<ChanceConstraint, Double> expectedPu = new LinkedHashMap<>();
        double reliefPu = 0;
        for (int i = 0; i < rows.size(); i++) {
            double pu = ROW_PU * solution.value(excesses.get(i));
            expectedPu.put(rows.get(i), pu);
            reliefPu = Math.max(reliefPu, rows.get(i).excessPu - Math.max(0, pu));
        }
        return Optional.of(new Step(moved(solution), -problem.fleetKva * solution.value(cost), reliefPu, expectedPu));
    }

    /** The limits of a group that are passed outright share one price, or their number would decide who is curtailed. */
    private int slack(NetworkLimit limit) {
        long passed = rows.stream()
                .filter(row -> row.barePu > 0 && row.limit.group().equals(limit.group()))
                .map(row -> row.limit)
                .distinct()
                .count();
        int column = program.variable(0, Double.POSITIVE_INFINITY);
        program.cost(column, EXCESS_PRICE * ROW_PU * Verification.weight(limit) / Math.max(1, passed));
        return column;
    }

    private boolean matters(int k) {
        return space.unit(k) > 0
                && space.owner(k) == k
                && space.clamp(k, Double.POSITIVE_INFINITY) > space.clamp(k, Double.NEGATIVE_INFINITY)
                && (!wastes[k].isZero() || Arrays.stream(gradients).anyMatch(gradient -> gradient[k] != 0));
    }

    /** How much the largest share rises, times all the sun or charging that is shared. The devices of one export limit count as one. */
    private Optional<Affine> largestShare(DesignVariable limit) {
        int count = problem.devices.size();
        double[] availableKw = new double[count];
        Affine[] lostKw = Stream.generate(Affine::new).limit(count).toArray(Affine[]::new);
        double[] lostNowKw = new double[count];
        for (int d = 0; d < count; d++) {
            if (problem.outturns.sharing().test(d) && space.isFree(limit, d)) {
                int site = space.owner(d);
                availableKw[site] += waste.availableKw(d);
                lostNowKw[site] += waste.curtailedKw(d);
                for (DesignVariable variable : DesignSpace.VARIABLES) {
                    int k = space.index(variable, d);
                    if (columns[k] >= 0) {
                        lostKw[site].plus(curtailments[k].in(program, columns[k]), problem.fleetKva);
                    }
                }
            }
        }
        List<Integer> sharing = IntStream.range(0, count)
                .filter(d -> availableKw[d]
                        > Inverter.WAKE_SHARE * problem.devices.get(d).kva())
                .boxed()
                .toList();
        if (sharing.isEmpty()) {
            return Optional.empty();
        }
        int share = program.variable();
        sharing.forEach(d ->
                program.atMost(Affine.of(share, -1).plus(lostKw[d].plus(lostNowKw[d]), 1 / availableKw[d]), 0));
        double now = sharing.stream()
                .mapToDouble(d -> lostNowKw[d] / availableKw[d])
                .max()
                .orElseThrow();
        double sharedKw = sharing.stream().mapToDouble(d -> availableKw[d]).sum();
        return Optional.of(new Affine().plus(Affine.of(share).plus(-now), sharedKw / problem.fleetKva));
    }

    /** A variable that was tightened and then not lowered goes back to where it was. */
    private double[] moved(ConeSolution solution) {
        double[] moved = loose.clone();
        for (int k = 0; k < moved.length; k++) {
            int column = columns[space.owner(k)];
            if (column >= 0) {
                double snap = SNAP * space.unit(k);
                double value = point[k] + solution.value(column) * space.unit(k);
                value = value > point[k] - snap && loose[k] > point[k] + snap ? Math.max(value, loose[k]) : value;
                for (double corner : new double[] {0, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY}) {
                    value = Math.abs(value - space.clamp(k, corner)) < snap ? corner : value;
                }
                moved[k] = space.clamp(k, value);
            }
        }
        return moved;
    }
}
