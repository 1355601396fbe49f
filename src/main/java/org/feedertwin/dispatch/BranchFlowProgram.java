package org.feedertwin.dispatch;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ConeProgram;
import org.feedertwin.conic.ConeSolution;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.VoltagePoint;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Node;

/**
 * One cone program of the three-pass method: the branch-flow model of each phase, with the coupling between phases
 * frozen at a power flow.
 *
 * <p>For conductor k with self-impedance r + jx, let P + jQ be the power sent, L the squared current, and W_s and W
 * the squared voltages at its near and far ends. Expanding v = v_s - sum_j z_kj i_j gives
 *
 * <pre>
 * P - r L = the power drawn at the far node + Re sum_(j != k) z_kj i_j conj(i_k), and likewise for Q and x
 * W = W_s - 2 (r P + x Q) + sum_j |z_kj|^2 L_j + products of different phases' voltages and currents
 * P^2 + Q^2 <= W_s L
 * </pre>
 *
 * The products, the loads and the shunts are frozen. So each variable here is a change from the power flow, and the
 * frozen terms drop out of the equations. The cost is sum r L plus the devices' own.
 */
final class BranchFlowProgram {
    /** Of passing a limit by one per unit of squared voltage or current, in fleet ratings. */
    private static final double ELASTIC_PRICE = 1e2;

    private final Problem problem;
    private final OperatingPoint point;
    private final ProgramBuilder program = new ProgramBuilder();
    private final Map<String, Double> baseVolts = new HashMap<>();
    private final Map<Node, Integer> squaredVoltages = new HashMap<>();
    /** At each node, the change of power that arrives less that which leaves. */
    private final Map<Node, Affine[]> balances = new LinkedHashMap<>();

    private final double baseKva;

    /** @param cutAmpsSquared how far each squared current may rise above the power flow's */
    BranchFlowProgram(Problem problem, BranchTree tree, OperatingPoint point, double cutAmpsSquared) {
        this.problem = problem;
        this.point = point;
        baseKva = problem.controls.fleetKva / 10;
        problem.flow.feeder().network().buses().forEach(bus -> baseVolts.put(bus.name(), bus.baseVolts()));
        problem.controls.addTo(program, point.u(), Double.POSITIVE_INFINITY);
        problem.cost.addTo(program, point.u(), 1 / baseKva);
        tree.branches().forEach(branch -> addBranch(branch, cutAmpsSquared));
        for (int d = 0; d < problem.flow.feeder().devices().size(); d++) {
            if (problem.flow.isSupplied(d)) {
                addDevice(d);
            }
        }
        balances.keySet().removeAll(tree.roots());
        balances.values().forEach(balance -> Stream.of(balance).forEach(part -> program.equal(part, 0)));
        for (VoltagePoint limit : modelledPoints()) {
            Affine squared = squaredVoltage(new Node(limit.bus(), limit.from()));
            int slack = addSlack();
            program.atMost(Affine.of(slack, -1).plus(squared, 1), limit.maxPu() * limit.maxPu());
            program.atLeast(Affine.of(slack).plus(squared, 1), limit.minPu() * limit.minPu());
        }
    }

    ConeProgram build() {
        return program.build();
    }

    /** The mean difference between a solution's voltages and those of a power flow. */
    double voltageErrorPu(ConeSolution solution, FlowResult actual) {
        return modelledPoints().stream()
                .mapToDouble(at ->
                        Math.abs(Math.sqrt(Math.max(0, solution.value(squaredVoltage(new Node(at.bus(), at.from())))))
                                - actual.voltagePu(at)))
                .average()
                .orElse(0);
    }

    private List<VoltagePoint> modelledPoints() {
        return problem.flow.voltagePoints().stream()
                .filter(at -> squaredVoltages.containsKey(new Node(at.bus(), at.from())))
                .toList();
    }

    private void addBranch(BranchTree.Branch branch, double cutAmpsSquared) {
        int size = branch.to().size();
        double volts = base(branch.to().get(0));
        double amps = 1000 * baseKva / (volts * problem.flow.feeder().network().phasesPerNode());
        ComplexMatrix z = branch.ohms().times(amps / volts);
        List<Complex> into = point.flow().currents(branch.element());
        List<Complex> currents = branch.conductors().stream()
                .map(k -> into.get(k).times(-1 / amps))
                .toList();
        int firstL = program.variables(size);
        for (int k = 0; k < size; k++) {
            Node from = branch.from().get(k);
            Node to = branch.to().get(k);
            int p = program.variable();
            int q = program.variable();
            squaredVoltages.put(to, program.variable());
            Complex self = z.get(k, k);
            Complex sent = voltage(to);
            Affine drop = Affine.of(p, 2 * self.re()).plus(q, 2 * self.im());
            for (int j = 0; j < size; j++) {
                sent = sent.plus(z.get(k, j).times(currents.get(j)));
                drop.plus(firstL + j, -z.get(k, j).absSquared());
            }
            Affine sending = new Affine()
                    .plus(
                            squaredVoltage(from),
                            sent.absSquared() / voltage(from).absSquared());
            program.equal(
                    drop.plus(squaredVoltage(to), 1).plus(sending, -1),
                    voltage(to).absSquared() - sent.absSquared());
            Complex power = sent.times(currents.get(k).conjugate());
            Affine squaredCurrent = Affine.of(firstL + k).plus(currents.get(k).absSquared());
            program.rotatedCone(
                    sending,
                    squaredCurrent,
                    Affine.of(p).plus(power.re()),
                    Affine.of(q).plus(power.im()));
            program.cost(firstL + k, self.re());
            balance(from)[0].plus(p, -1);
            balance(from)[1].plus(q, -1);
            balance(to)[0].plus(p, 1).plus(firstL + k, -self.re());
            balance(to)[1].plus(q, 1).plus(firstL + k, -self.im());
            program.bound(firstL + k, Double.NEGATIVE_INFINITY, cutAmpsSquared / (amps * amps));
            if (problem.flow.feeder().rules().enforceRatings() && Double.isFinite(branch.ratingAmps())) {
                double ratingPu = branch.ratingAmps() / amps;
                program.atMost(Affine.of(addSlack(), -1).plus(squaredCurrent, 1 / (ratingPu * ratingPu)), 1);
            }
        }
    }

    /** A pair's power is split between its two nodes as their voltages stand in the power flow. */
    private void addDevice(int d) {
        Device device = problem.flow.feeder().devices().get(d);
        Connection connection = device.connection();
        Affine p = problem.controls.after(Controls.active(d), point.u()).plus(-point.u()[Controls.active(d)]);
        Affine q = problem.controls.after(Controls.reactive(d), point.u()).plus(-point.u()[Controls.reactive(d)]);
        Affine meanSquaredVoltage = new Affine();
        for (Connection.Pair pair : connection.pairs()) {
            List<Node> ends = List.of(new Node(connection.bus(), pair.from()), new Node(connection.bus(), pair.to()));
            for (int end = 0; end < 2; end++) {
                Complex own = voltage(ends.get(end));
                Complex share = own.over(own.minus(voltage(ends.get(1 - end))))
                        .times(1 / (baseKva * connection.pairs().size()));
                if (ends.get(end).number() != Node.GROUND) {
                    balance(ends.get(end))[0].plus(p, share.re()).plus(q, -share.im());
                    balance(ends.get(end))[1].plus(p, share.im()).plus(q, share.re());
                }
            }
            meanSquaredVoltage.plus(
                    squaredVoltage(ends.get(0)), 1.0 / connection.pairs().size());
        }
        for (int sign = -1;
                sign <= 1 && problem.controls.followsVoltage(d) && problem.controls.isFree(Controls.reactive(d));
                sign += 2) {
            program.atLeast(
                    new Affine()
                            .plus(meanSquaredVoltage, 1)
                            .plus(problem.controls.after(Controls.reactive(d), point.u()), sign / device.kvar()),
                    0);
        }
    }

    private int addSlack() {
        int slack = program.variable(0, Double.POSITIVE_INFINITY);
        program.cost(slack, ELASTIC_PRICE * problem.controls.fleetKva / baseKva);
        return slack;
    }

    private Affine[] balance(Node node) {
        return balances.computeIfAbsent(node, key -> new Affine[] {new Affine(), new Affine()});
    }

    /** A source's node has no variable: it stays at the power flow's voltage. */
    private Affine squaredVoltage(Node node) {
        Affine squared = Affine.constant(voltage(node).absSquared());
        Integer change = squaredVoltages.get(node);
        return change == null ? squared : squared.plus(change, 1);
    }

    private Complex voltage(Node node) {
        return point.flow().volts(node).times(1 / base(node));
    }

    private double base(Node node) {
        return Objects.requireNonNull(baseVolts.get(node.bus()));
    }
}
