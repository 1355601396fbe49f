package org.feedertwin.flow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Element;
import org.feedertwin.network.Node;
import org.feedertwin.network.Source;
import org.feedertwin.network.Terminal;
import org.jspecify.annotations.Nullable;

/**
 * A solved power flow. Ask {@link #converged()} first: one that diverged has no figures, and every method that would
 * give one throws {@link IllegalStateException}.
 */
public final class FlowResult {
    final double[] core;
    final Demand demand;
    final Newton equations;

    private final PowerFlow flow;
    private final int steps;
    private volatile double @Nullable [] recovered;

    FlowResult(PowerFlow flow, Demand demand, Newton equations, double[] core, int steps) {
        this.flow = flow;
        this.demand = demand;
        this.equations = equations;
        this.core = core;
        this.steps = steps;
    }

    public PowerFlow powerFlow() {
        return flow;
    }

    public boolean converged() {
        return steps >= 0;
    }

    public int iterations() {
        requireSolution();
        return steps;
    }

    /** In lines, transformers and reactors. */
    public double lossKw() {
        requireSolution();
        double[] gradient = flow.linear.lossHessian.times(core);
        double sum = 0;
        for (int row = 0; row < core.length; row++) {
            sum += core[row] * gradient[row];
        }
        return sum / 2;
    }

    /** What the sources deliver at their terminals. */
    public double sourceKw() {
        return sourcePower().re();
    }

    public double sourceKvar() {
        return sourcePower().im();
    }

    /** To ground. */
    public Complex volts(Node node) {
        Layout layout = flow.linear.layout;
        int row = layout.row(node.bus(), node.number());
        double[] x = row >= layout.coreStart ? solvedCore() : whole();
        int at = row >= layout.coreStart ? row - layout.coreStart : row;
        return new Complex(x[at], x[at + 1]).times(layout.baseVolts(node.bus()));
    }

    /** The size of the voltage across each pair, as a meter there reads it. */
    public List<Double> pairVolts(Connection connection) {
        return connection.pairs().stream()
                .map(pair -> volts(new Node(connection.bus(), pair.from()))
                        .minus(volts(new Node(connection.bus(), pair.to())))
                        .abs())
                .toList();
    }

    /** The current into each conductor of one of this network's elements, terminal after terminal, in amperes. */
    public List<Complex> currents(Element element) {
        Stamp stamp = Stamp.of(flow.linear.layout, element);
        return IntStream.range(0, stamp.rows().length)
                .mapToObj(conductor -> stamp.amps(conductor, whole()))
                .toList();
    }

    public Complex phasor(Gauge gauge) {
        GaugeTable table = flow.gauges().table;
        return gauge instanceof DevicePair
                ? table.phasor(gauge.id(), solvedCore(), flow.linear.layout.coreStart)
                : table.phasor(gauge.id(), whole(), 0);
    }

    /** The size of every voltage point and rating point, by {@link Gauge#id}; far quicker than asking for each. */
    public double[] sizes() {
        return flow.gauges()
                .table
                .sizes(flow.voltagePoints().size() + flow.ratingPoints().size(), whole());
    }

    public double voltagePu(VoltagePoint point) {
        return phasor(point).abs();
    }

    /** The current as a share of the rating. */
    public double loading(RatingPoint point) {
        return phasor(point).abs();
    }

    /** The mean over the device's terminal pairs. */
    public double deviceVoltagePu(int device) {
        double sum = 0;
        for (DevicePair pair : flow.devicePairs(device)) {
            sum += phasor(pair).abs();
        }
        return sum / flow.devicePairs(device).size();
    }

    /** {@link #deviceVoltagePu} of each device. */
    public double[] deviceVoltagesPu() {
        double[] voltagesPu = new double[flow.feeder().devices().size()];
        Arrays.setAll(voltagesPu, this::deviceVoltagePu);
        return voltagesPu;
    }

    /** The lowest voltage where limits hold; 1 if they hold nowhere. */
    public double vMinPu() {
        return voltages().min().orElse(1);
    }

    public double vMaxPu() {
        return voltages().max().orElse(1);
    }

    /** Zero where nothing is rated. */
    public double highestLoading() {
        requireSolution();
        return flow.ratingPoints().stream().mapToDouble(this::loading).max().orElse(0);
    }

    /** The limits passed by more than this in voltage, or ten times this as a share of a rating; the worst first. */
    public List<Violation> violations(double tolerancePu) {
        requireSolution();
        List<Violation> found = new ArrayList<>();
        for (VoltagePoint point : flow.voltagePoints()) {
            double v = voltagePu(point);
            if (v > point.maxPu() + tolerancePu) {
                found.add(new Violation(Violation.Kind.OVERVOLTAGE, point.name(), v, point.maxPu()));
            } else if (v < point.minPu() - tolerancePu) {
                found.add(new Violation(Violation.Kind.UNDERVOLTAGE, point.name(), v, point.minPu()));
            }
        }
        for (RatingPoint point : flow.ratingPoints()) {
            if (loading(point) > 1 + tolerancePu / Violation.PU_PER_LOADING) {
                found.add(new Violation(Violation.Kind.OVERLOAD, point.name(), loading(point), 1));
            }
        }
        found.sort(Comparator.comparingDouble(Violation::excessPu).reversed());
        return List.copyOf(found);
    }

    /** What a load draws at its voltage. */
    public double loadKw(int load) {
        return demand.unitPower(load, solvedCore()).re();
    }

    public double loadKvar(int load) {
        return demand.unitPower(load, solvedCore()).im();
    }

    /** What a generator injects; one that holds a voltage has found its own reactive power. */
    public double generatorKw(int generator) {
        return -demand.unitPower(flow.pairs.firstGenerator + generator, solvedCore())
                .re();
    }

    public double generatorKvar(int generator) {
        return -demand.unitPower(flow.pairs.firstGenerator + generator, solvedCore())
                .im();
    }

    /** What a device injects: its setpoint, unless it has no supply. */
    public double deviceKw(int device) {
        return -demand.unitPower(flow.pairs.firstDevice + device, solvedCore()).re();
    }

    public double deviceKvar(int device) {
        return -demand.unitPower(flow.pairs.firstDevice + device, solvedCore()).im();
    }

    /** The derivatives at this solution. Each call factors the Jacobian, so keep what it returns. */
    public Sensitivity sensitivity() {
        requireSolution();
        return new Sensitivity(this, null);
    }

    /** Switching may have energised nodes that were at zero here, so the layout alone is not enough. */
    boolean canStart(PowerFlow other) {
        return converged()
                && flow.linear.layout.equals(other.linear.layout)
                && (flow.equals(other) || Arrays.equals(flow.pairs.first, other.pairs.first));
    }

    private DoubleStream voltages() {
        requireSolution();
        return flow.voltagePoints().stream().mapToDouble(this::voltagePu);
    }

    /** By Kirchhoff's law at the sources' nodes, which stays accurate however small their impedance is. */
    private Complex sourcePower() {
        double[] currents = flow.linear.elements.times(solvedCore());
        demand.addCurrents(core, 1, currents);
        Layout layout = flow.linear.layout;
        Set<Integer> rows = new TreeSet<>();
        for (Source source : flow.feeder().network().sources()) {
            for (Terminal terminal : Layout.terminals(source)) {
                terminal.nodes().forEach(node -> rows.add(layout.row(terminal.bus(), node) - layout.coreStart));
            }
        }
        Complex sum = Complex.ZERO;
        for (int row : rows) {
            sum = sum.plus(new Complex(core[row], core[row + 1]).times(new Complex(currents[row], -currents[row + 1])));
        }
        return sum;
    }

    private double[] solvedCore() {
        requireSolution();
        return core;
    }

    private double[] whole() {
        double[] x = recovered;
        if (x == null) {
            x = flow.linear.recover(solvedCore());
            recovered = x;
        }
        return x;
    }

    private void requireSolution() {
        if (!converged()) {
            throw new IllegalStateException("the power flow diverged, so it has no result");
        }
    }
}
