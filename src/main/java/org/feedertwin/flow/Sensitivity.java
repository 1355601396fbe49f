package org.feedertwin.flow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.feedertwin.flow.sparse.BlockLu;
import org.feedertwin.flow.sparse.BlockMatrix;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Node;
import org.feedertwin.network.Setpoints;
import org.jspecify.annotations.Nullable;

/**
 * The derivatives of a power flow's results by injections and by the source's voltage.
 *
 * <p>At a solution F(x, u) = 0, with J = dF/dx and B = dF/du. One change of u moves everything by dx = -J^-1 B du. One
 * result g'x has the gradient -B' a by all of u, where the adjoint a solves J' a = g. Either costs one substitution.
 *
 * <p>A <em>control</em> is numbered 2 d for the active power of device d, and 2 d + 1 for its reactive power.
 */
public final class Sensitivity {
    /** The real function Re(conj(direction) phasor) of a gauge. */
    public record Term(Gauge gauge, Complex direction) {}

    private final FlowResult result;
    private final LinearNetwork linear;
    private final Pairs pairs;
    private final GaugeTable table;
    private final BlockLu jacobian;

    /** @param slopes how each device's output follows its own voltage, per unit; null if none does */
    Sensitivity(FlowResult result, @Nullable Setpoints slopes) {
        this.result = result;
        linear = result.powerFlow().linear;
        pairs = result.powerFlow().pairs;
        table = result.powerFlow().gauges().table;
        BlockMatrix matrix = result.equations.jacobian(result.core);
        for (int d = 0; slopes != null && d < slopes.size(); d++) {
            Complex slope = new Complex(slopes.pKw(d), slopes.qKvar(d));
            if (slope.absSquared() > 0) {
                pairs.stampFollowing(
                        pairs.firstDevice + d, slope.times(result.deviceVoltagePu(d)), result.core, matrix);
            }
        }
        jacobian = BlockLu.factor(matrix);
    }

    public FlowResult result() {
        return result;
    }

    /** Of the losses, in kW. */
    public Gradient ofLoss() {
        return new Gradient(adjoint(linear.lossHessian.times(result.core)));
    }

    /** Of a gauge's size: per unit for a voltage, and a share of the rating for a current. */
    public Gradient of(Gauge gauge) {
        return of(List.of(new Term(gauge, unit(result.phasor(gauge)))));
    }

    /** Of a sum of terms. */
    public Gradient of(List<Term> terms) {
        return new Gradient(adjoint(coreWeights(terms)));
    }

    /** Of the sum of the devices' voltages, each times its weight. */
    public Gradient ofDeviceVoltages(IntToDoubleFunction weights) {
        List<Term> terms = new ArrayList<>();
        for (int d = 0; d < result.powerFlow().feeder().devices().size(); d++) {
            List<DevicePair> own = result.powerFlow().devicePairs(d);
            double weight = weights.applyAsDouble(d) / own.size();
            for (int k = 0; k < own.size() && weight != 0; k++) {
                terms.add(new Term(own.get(k), unit(result.phasor(own.get(k))).times(weight)));
            }
        }
        return of(terms);
    }

    /** Of the mean of {@link FlowResult#pairVolts}, in volts. */
    public Gradient ofPairVolts(Connection connection) {
        Layout layout = linear.layout;
        double[] weights = new double[layout.ground() + 2];
        String bus = connection.bus();
        for (Connection.Pair pair : connection.pairs()) {
            Complex across = result.volts(new Node(bus, pair.from())).minus(result.volts(new Node(bus, pair.to())));
            Complex direction = unit(across)
                    .times(layout.baseVolts(bus) / connection.pairs().size());
            weights[layout.row(bus, pair.from())] += direction.re();
            weights[layout.row(bus, pair.from()) + 1] += direction.im();
            weights[layout.row(bus, pair.to())] -= direction.re();
            weights[layout.row(bus, pair.to()) + 1] -= direction.im();
        }
        linear.restrict(weights, layout.firstExtraRow(layout.bus(bus)) - 1);
        return new Gradient(adjoint(Arrays.copyOfRange(weights, layout.coreStart, weights.length)));
    }

    /** Of the real part of a sum of voltages to ground, each in volts and times its weight, at a regulator's buses. */
    public Gradient ofVolts(List<Node> nodes, List<Complex> weights) {
        double[] core = linear.newVector();
        for (int k = 0; k < nodes.size(); k++) {
            int row = coreRow(nodes.get(k));
            Complex weight =
                    weights.get(k).times(linear.layout.baseVolts(nodes.get(k).bus()));
            core[row] += weight.re();
            core[row + 1] -= weight.im();
        }
        return new Gradient(adjoint(core));
    }

    private int coreRow(Node node) {
        return linear.layout.row(node.bus(), node.number()) - linear.layout.coreStart;
    }

    /** Starts to describe a change, whose effect on everything is then found at once. */
    public Change change() {
        return new Change();
    }

    /** The effect of each of these controls, for when many results' derivatives by them are wanted. */
    public ControlResponse toControls(int[] controls) {
        return new ControlResponse(this, jacobian, controls);
    }

    /** The adjoint of the losses plus a sum of terms. */
    double[] adjointWithLoss(List<Term> terms) {
        double[] weights = coreWeights(terms);
        double[] lossWeights = linear.lossHessian.times(result.core);
        Arrays.setAll(weights, row -> weights[row] + lossWeights[row]);
        return adjoint(weights);
    }

    static Complex injection(int control) {
        return control % 2 == 0 ? Complex.ONE : new Complex(0, 1);
    }

    /** The direction of a phasor, along which its size grows. */
    public static Complex unit(Complex phasor) {
        return phasor.absSquared() == 0 ? Complex.ONE : phasor.times(1 / phasor.abs());
    }

    double[] coreWeights(List<Term> terms) {
        double[] weights = new double[linear.layout.ground() + 2];
        for (Term term : terms) {
            int first = table.addWeights(term.gauge().id(), term.direction(), weights);
            if (first < linear.layout.coreStart) {
                linear.restrict(weights, first);
            }
        }
        return Arrays.copyOfRange(weights, linear.layout.coreStart, weights.length);
    }

    private double[] adjoint(double[] weights) {
        LinearNetwork.clearGround(weights);
        jacobian.solveTransposed(weights);
        return weights;
    }

    /** How one result changes with each injection and with the source. */
    public final class Gradient {
        private final double[] adjoint;

        private Gradient(double[] adjoint) {
            this.adjoint = adjoint;
        }

        public double perDeviceKw(int device) {
            return perInjection(pairs.firstDevice + device).re();
        }

        public double perDeviceKvar(int device) {
            return -perInjection(pairs.firstDevice + device).im();
        }

        public double perControl(int control) {
            return control % 2 == 0 ? perDeviceKw(control / 2) : perDeviceKvar(control / 2);
        }

        public double perGeneratorKw(int generator) {
            return perInjection(pairs.firstGenerator + generator).re();
        }

        public double perGeneratorKvar(int generator) {
            return -perInjection(pairs.firstGenerator + generator).im();
        }

        /** Per kW more that the load consumes. */
        public double perLoadKw(int load) {
            return -perInjection(load).re();
        }

        public double perLoadKvar(int load) {
            return perInjection(load).im();
        }

        /** The change if these further currents were drawn from a regulator's buses. */
        public double perDrawn(List<Node> nodes, List<Complex> amps) {
            double sum = 0;
            for (int k = 0; k < nodes.size(); k++) {
                int row = coreRow(nodes.get(k));
                sum -= linear.layout.baseVolts(nodes.get(k).bus())
                        * (adjoint[row] * amps.get(k).re()
                                + adjoint[row + 1] * amps.get(k).im());
            }
            return sum * result.powerFlow().feeder().network().phasesPerNode() / 1000;
        }

        /** That of this result plus another times a factor. */
        public Gradient plus(Gradient other, double factor) {
            double[] sum = adjoint.clone();
            for (int row = 0; row < sum.length; row++) {
                sum[row] += factor * other.adjoint[row];
            }
            return new Gradient(sum);
        }

        public double perSourceScale() {
            double sum = 0;
            for (int row = 0; row < adjoint.length; row++) {
                sum += adjoint[row] * linear.sourceCurrents[row];
            }
            return sum;
        }

        /** The result changes by the real part of this times the complex power that a unit injects. */
        private Complex perInjection(int unit) {
            double re = 0;
            double im = 0;
            for (int pair = pairs.first[unit]; pair < pairs.first[unit + 1]; pair++) {
                Complex ratio = pairs.across(pair, adjoint).over(pairs.across(pair, result.core));
                re += ratio.re() * pairs.share[pair];
                im += ratio.im() * pairs.share[pair];
            }
            return new Complex(re, im);
        }
    }

    /** Changes of the devices' powers, added up. */
    public final class Change {
        private final double[] currents = linear.newVector();

        private Change() {}

        /** The device injects this much more. */
        public Change device(int device, double kw, double kvar) {
            int unit = pairs.firstDevice + device;
            for (int pair = pairs.first[unit]; pair < pairs.first[unit + 1]; pair++) {
                Complex current = new Complex(kw, kvar)
                        .over(pairs.across(pair, result.core))
                        .times(pairs.share[pair]);
                pairs.spread(pair, current.re(), -current.im(), currents);
            }
            return this;
        }

        public Response response() {
            double[] dx = currents.clone();
            LinearNetwork.clearGround(dx);
            jacobian.solve(dx);
            return new Response(dx);
        }
    }

    /** The effect of a change on every gauge, to first order. */
    public final class Response {
        private final double[] core;
        private double @Nullable [] whole;

        private Response(double[] core) {
            this.core = core;
        }

        public Complex phasorChange(Gauge gauge) {
            if (gauge instanceof DevicePair) {
                return table.phasor(gauge.id(), core, linear.layout.coreStart);
            }
            whole = whole == null ? linear.recover(core) : whole;
            return table.phasor(gauge.id(), whole, 0);
        }

        /** The change of {@link FlowResult#deviceVoltagePu}. */
        public double deviceVoltageChange(int device) {
            double sum = 0;
            List<DevicePair> own = result.powerFlow().devicePairs(device);
            for (DevicePair pair : own) {
                sum += sizeChange(pair);
            }
            return sum / own.size();
        }

        /** The change of the gauge's size, along its tangent. */
        public double sizeChange(Gauge gauge) {
            return phasorChange(gauge)
                    .times(unit(result.phasor(gauge)).conjugate())
                    .re();
        }
    }
}
