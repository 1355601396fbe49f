package org.feedertwin.dispatch;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ConeProgram;
import org.feedertwin.conic.ConeSolution;
import org.feedertwin.conic.Constraint;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.flow.DevicePair;
import org.feedertwin.flow.Gauge;
import org.feedertwin.flow.Sensitivity;
import org.feedertwin.flow.VoltagePoint;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Device;
import org.jspecify.annotations.Nullable;

/**
 * The cone program of one pass, around one operating point.
 *
 * <p>It minimises the devices' cost plus the losses' slope and curvature, within the devices' capabilities and a trust
 * region. A voltage limit is the tangent of |v|, and a rating is the cone |i| <= rating. Each zone has a slack at a high
 * price, so the program always has a solution. Few limits ever bind, so it starts with the likely ones, and those that
 * its solution would pass are added until there are none.
 */
final class Pass {
    /** Rows and slacks are in this unit, to be of order one. */
    private static final double ROW_UNIT_PU = 0.01;
    /** A limit is likely to bind if it is nearer than this. */
    private static final double LIKELY_PU = 0.002;

    private static final double PASSED_PU = 1e-7;
    /** A price is the solver's rounding if it is below this many times the fleet's rating, for each per unit. */
    private static final double LEAST_PRICE = 1e-4;

    private record Row(int limit, Constraint constraint) {}

    private record Capability(int device, Constraint constraint) {}

    private final Problem problem;
    private final Limits limits;
    private final OperatingPoint point;
    private final Sensitivity sensitivity;
    private final Linearisation network;
    private final Function<ConeProgram, ConeSolution> solver;
    /** The objective is in units of one device's mean rating. */
    private final double scale;

    private final SortedSet<Integer> included = new TreeSet<>();

    Pass(Problem problem, OperatingPoint point, Multipliers last, Dispatcher.Options options) {
        this.problem = problem;
        this.point = point;
        limits = problem.limits;
        solver = options.solver();
        sensitivity = point.flow().sensitivity();
        network = options.isDense(problem.controls.free.length)
                ? new DenseLinearisation(problem.controls, sensitivity, last)
                : new SparseLinearisation(problem.controls, point.flow(), last);
        scale = problem.controls.free.length
                / Arrays.stream(problem.controls.units).sum();
        included.addAll(last.limits().keySet());
        included.addAll(worstOfZones(point.sizes(), -LIKELY_PU, Map.of()));
    }

    /**
     * @param radius of the trust region, as a share of each device's rating
     * @param priceKw of passing a limit by one per unit
     * @param errors added to the size that is expected of each gauge
     * @return null if the solver fails
     */
    @Nullable
    Proposal propose(double radius, double priceKw, double[] errors) {
        ProgramBuilder program = objective(radius);
        List<Capability> capabilities = addCapabilities(program);
        double[] sizes = sum(point.sizes(), errors);
        Map<Integer, Integer> slacks = new TreeMap<>();
        List<Row> rows = new ArrayList<>();
        Collection<Integer> wanted = List.copyOf(included);
        while (true) {
            for (int limit : wanted) {
                int slack = slacks.computeIfAbsent(limits.zone(limit), zone -> addSlack(program, priceKw));
                rows.add(new Row(limit, addLimit(program, limit, slack, sizes)));
            }
            ConeSolution solution = solver.apply(program.build());
            if (!solution.isSolved()) {
                return null;
            }
            double[] asked = problem.controls.step(point.u(), solution);
            double[] u = problem.controls.project(asked.clone());
            double[] expected = limits.sizes(point.flow(), point.sizes(), response(u));
            Map<Integer, Double> allowedPu = new TreeMap<>();
            slacks.forEach((zone, slack) -> allowedPu.put(zone, solution.value(slack) * ROW_UNIT_PU));
            wanted = worstOfZones(sum(expected, errors), PASSED_PU, allowedPu);
            if (wanted.isEmpty()) {
                double penaltyKw = priceKw
                        * allowedPu.values().stream()
                                .mapToDouble(Double::doubleValue)
                                .sum();
                // Left out, the cost of snapping to a bound would be a surprise in every pass.
                double snappingKw = problem.cost.at(u) - problem.cost.at(asked);
                double costKw = point.flow().lossKw() + solution.objective() / scale - penaltyKw + snappingKw;
                return new Proposal(u, expected, costKw, multipliers(solution, rows, capabilities));
            }
            included.addAll(wanted);
        }
    }

    private ProgramBuilder objective(double radius) {
        Controls controls = problem.controls;
        ProgramBuilder program = new ProgramBuilder();
        controls.addTo(program, point.u(), radius);
        network.addTo(program, scale);
        Sensitivity.Gradient loss = sensitivity.ofLoss();
        for (int c = 0; c < controls.free.length; c++) {
            program.cost(c, scale * controls.units[c] * loss.perControl(controls.free[c]));
        }
        problem.cost.addTo(program, point.u(), scale);
        return program;
    }

    /** An SVC gives |q| <= kvar v^2, here along the tangent of v^2. */
    private List<Capability> addCapabilities(ProgramBuilder program) {
        List<Capability> rows = new ArrayList<>();
        List<Device> devices = problem.flow.feeder().devices();
        for (int d = 0; d < devices.size(); d++) {
            if (problem.controls.followsVoltage(d) && problem.controls.isFree(Controls.reactive(d))) {
                double v = point.flow().deviceVoltagePu(d);
                Affine shrinking = new Affine();
                capabilityTerms(d, 1).forEach(term -> shrinking.plus(network.change(term, 1), 1));
                for (int sign = -1; sign <= 1; sign += 2) {
                    Affine row = new Affine()
                            .plus(
                                    problem.controls.after(Controls.reactive(d), point.u()),
                                    sign / devices.get(d).kvar());
                    rows.add(new Capability(d, program.atMost(row.plus(shrinking, 1), v * v)));
                }
            }
        }
        return rows;
    }

    /** The change of -v^2 at a device, times a weight. */
    private List<Sensitivity.Term> capabilityTerms(int device, double weight) {
        List<DevicePair> pairs = problem.flow.devicePairs(device);
        double slope = -2 * point.flow().deviceVoltagePu(device) / pairs.size();
        return pairs.stream().map(pair -> along(pair, weight * slope)).toList();
    }

    private int addSlack(ProgramBuilder program, double priceKw) {
        int slack = program.variable(0, Double.POSITIVE_INFINITY);
        program.cost(slack, scale * priceKw * ROW_UNIT_PU);
        return slack;
    }

    private Constraint addLimit(ProgramBuilder program, int limit, int slack, double[] sizes) {
        Gauge gauge = limits.gauge(limit);
        double factor = limits.slope(limit) / ROW_UNIT_PU;
        double room = -limits.excess(limit, sizes) / ROW_UNIT_PU;
        Affine growth = network.change(along(gauge, 1), factor);
        if (gauge instanceof VoltagePoint) {
            return program.atMost(growth.plus(slack, -1), room);
        }
        double size = factor * point.sizes()[gauge.id()];
        Complex across = along(gauge, 1).direction().times(new Complex(0, 1));
        return program.cone(
                Affine.of(slack).plus(size + room),
                growth.plus(size),
                network.change(new Sensitivity.Term(gauge, across), factor));
    }

    private Sensitivity.Term along(Gauge gauge, double weight) {
        return new Sensitivity.Term(
                gauge, Sensitivity.unit(point.flow().phasor(gauge)).times(weight));
    }

    private Sensitivity.Response response(double[] u) {
        Sensitivity.Change change = sensitivity.change();
        for (int k = 0; k < u.length; k += 2) {
            change.device(k / 2, u[k] - point.u()[k], u[k + 1] - point.u()[k + 1]);
        }
        return change.response();
    }

    /** Of each zone's limits, the one that is furthest beyond what it is allowed, unless the program has it already. */
    private List<Integer> worstOfZones(double[] sizes, double thresholdPu, Map<Integer, Double> allowedPu) {
        Map<Integer, Integer> worst = new TreeMap<>();
        for (int limit = 0; limit < limits.count(); limit++) {
            double excess = limits.excess(limit, sizes);
            if (excess > thresholdPu && excess > thresholdPu + allowedPu.getOrDefault(limits.zone(limit), 0.0)) {
                worst.merge(
                        limits.zone(limit),
                        limit,
                        (a, b) -> limits.excess(a, sizes) >= limits.excess(b, sizes) ? a : b);
            }
        }
        List<Integer> candidates = worst.values().stream()
                .filter(limit -> !included.contains(limit))
                .sorted(Comparator.comparingDouble(limit -> -limits.excess(limit, sizes)))
                .toList();
        return network.choose(candidates, limit -> along(limits.gauge(limit), limits.slope(limit)), included.size());
    }

    private Multipliers multipliers(ConeSolution solution, List<Row> rows, List<Capability> capabilities) {
        SortedMap<Integer, Double> prices = new TreeMap<>();
        List<Sensitivity.Term> terms = new ArrayList<>();
        for (Row row : rows) {
            double priceKw = solution.dual(row.constraint()) / (scale * ROW_UNIT_PU);
            if (priceKw > LEAST_PRICE * problem.controls.fleetKva) {
                prices.put(row.limit(), priceKw);
                terms.add(along(limits.gauge(row.limit()), priceKw * limits.slope(row.limit())));
            }
        }
        for (Capability row : capabilities) {
            terms.addAll(capabilityTerms(row.device(), solution.dual(row.constraint()) / scale));
        }
        return new Multipliers(prices, terms);
    }

    private static double[] sum(double[] sizes, double[] errors) {
        double[] sum = new double[sizes.length];
        Arrays.setAll(sum, id -> sizes[id] + errors[id]);
        return sum;
    }
}
