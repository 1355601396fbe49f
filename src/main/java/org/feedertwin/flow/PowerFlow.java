package org.feedertwin.flow;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.feedertwin.flow.sparse.BlockLu;
import org.feedertwin.network.Bus;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Network;
import org.feedertwin.network.Node;
import org.feedertwin.network.Setpoints;
import org.feedertwin.network.Terminal;
import org.jspecify.annotations.Nullable;

/**
 * The AC power flow of one feeder, with its taps, switches and capacitors as they stand.
 *
 * <p>Making one orders, reduces and factors the network; each solve then reuses that. It is immutable, so threads can
 * share it, and the same arguments always give the same result.
 */
public final class PowerFlow {
    /** The iteration ends when no voltage across a load or device moves by more than this. */
    public static final double TOLERANCE_PU = 1e-9;

    final LinearNetwork linear;
    final Pairs pairs;
    final FixedPoint fixedPoint;

    private final Feeder feeder;
    private final boolean reduce;

    private final double[] noLoad;
    private final List<PvBuses.PvBus> pvBuses;
    /** Kept only where controls will ask for the same network at other taps, since they take much memory. */
    private final List<Stamp> keptStamps;

    /** Under controls they are made when first needed, since the rounds of a regulator never ask. */
    private volatile @Nullable Gauges gauges;

    /** @throws IllegalArgumentException if something is connected to a bus that the network does not list */
    public PowerFlow(Feeder feeder) {
        this(feeder, true, null);
    }

    private PowerFlow(Feeder feeder, boolean reduce, @Nullable PowerFlow similar) {
        this.feeder = feeder;
        this.reduce = reduce;
        Layout layout = similar == null ? new Layout(feeder, reduce) : similar.linear.layout;
        List<Element> elements = feeder.network().elements();
        List<Stamp> stamps = new ArrayList<>(elements.size());
        for (int e = 0; e < elements.size(); e++) {
            Stamp kept = similar == null ? null : similar.keptStamp(e, elements.get(e));
            stamps.add(kept == null ? Stamp.of(layout, elements.get(e)) : kept);
        }
        keptStamps = feeder.network().controls().isEmpty() ? List.of() : stamps;
        linear = new LinearNetwork(layout, feeder.network(), stamps);
        BlockLu bare = BlockLu.factor(linear.admittance.copy());
        noLoad = noLoad(linear, bare);
        pairs = new Pairs(feeder, linear, noLoad);
        gauges = keptStamps.isEmpty() ? new Gauges(feeder, linear, stamps, noLoad) : null;
        fixedPoint = new FixedPoint(
                linear, pairs, bare, reduce && feeder.movingElements().isEmpty());
        pvBuses = PvBuses.of(feeder.network(), layout, pairs);
    }

    /** The same power flow with no bus merged away: slower, and there to check and measure the reduction. */
    public static PowerFlow unreduced(Feeder feeder) {
        return new PowerFlow(feeder, false, null);
    }

    /** The voltage to ground of every energised node with no load or generator connected. Bases need not be known. */
    public static Map<Node, Complex> noLoadVolts(Network network) {
        Network bare = new Network(
                network.buses(),
                network.sources(),
                network.elements(),
                List.of(),
                List.of(),
                List.of(),
                network.balanced());
        Layout layout = new Layout(Feeder.of("", bare, List.of()), false);
        List<Stamp> stamps = bare.elements().stream()
                .map(element -> Stamp.of(layout, element))
                .toList();
        LinearNetwork linear = new LinearNetwork(layout, bare, stamps);
        double[] x = noLoad(linear, BlockLu.factor(linear.admittance));
        Map<Node, Complex> volts = new LinkedHashMap<>();
        for (Node node : nodes(layout)) {
            int row = layout.row(node.bus(), node.number());
            if (linear.topology.isEnergised(row)) {
                volts.put(node, new Complex(x[row], x[row + 1]).times(layout.baseVolts(node.bus())));
            }
        }
        return volts;
    }

    /** The power flow of a changed network. Where only taps, switches, steps or impedances differ, it is made sooner. */
    public PowerFlow withNetwork(Network changed) {
        return new PowerFlow(feeder.withNetwork(changed), reduce, sameWiring(feeder.network(), changed) ? this : null);
    }

    public Feeder feeder() {
        return feeder;
    }

    /** Every node but ground, bus by bus. */
    public List<Node> nodes() {
        return nodes(linear.layout);
    }

    /** Where voltage limits hold: every energised phase but those of a source's bus. */
    public List<VoltagePoint> voltagePoints() {
        return gauges().voltagePoints;
    }

    /** Where ratings hold; empty if the feeder ignores them. */
    public List<RatingPoint> ratingPoints() {
        return gauges().ratingPoints;
    }

    public List<DevicePair> devicePairs(int device) {
        return gauges().devicePairs.get(device);
    }

    /** What a load or a device has across its terminals at one per unit. */
    public double baseVolts(Connection connection) {
        return gauges().baseVolts(connection);
    }

    /** Whether every terminal pair of a device has a supply. Power at the other pairs flows nowhere. */
    public boolean isSupplied(int device) {
        int unit = pairs.firstDevice + device;
        return pairs.first[unit + 1] - pairs.first[unit] == devicePairs(device).size();
    }

    /** The buses that no source reaches. Their loads draw nothing, and no limit holds there. */
    public List<String> isolatedBuses() {
        return gauges().isolatedBuses;
    }

    /** With devices left alone: inverters give what is available, and SVCs are idle. */
    public FlowResult solve(Conditions conditions) {
        return solve(conditions, null, null);
    }

    /** With each device injecting exactly its setpoint, whether or not it could. */
    public FlowResult solve(Conditions conditions, Setpoints setpoints) {
        return solve(conditions, setpoints, null);
    }

    /**
     * @param setpoints null to leave the devices alone
     * @param start a nearby result to iterate from; one that diverged or is of another feeder is not used
     */
    public FlowResult solve(Conditions conditions, @Nullable Setpoints setpoints, @Nullable FlowResult start) {
        if (setpoints != null && setpoints.size() != feeder.devices().size()) {
            throw new IllegalArgumentException(
                    setpoints.size() + " setpoints for " + feeder.devices().size() + " devices");
        }
        Demand demand = new Demand(feeder, pairs, conditions, setpoints);
        double scale = conditions.sourceScale();
        boolean warm = start != null && start.canStart(this);
        double[] x = start != null && warm ? start.core.clone() : coldStart(scale);
        Newton newton = new Newton(linear, pairs, demand, new PvBuses(pairs, pvBuses));
        boolean balanced = feeder.network().balanced();
        int steps = pvBuses.isEmpty() ? fixedPoint.solve(demand, scale, x) : newton.solve(scale, balanced, x);
        if (steps < 0 && (pvBuses.isEmpty() || warm)) {
            x = coldStart(scale);
            newton = new Newton(linear, pairs, demand, new PvBuses(pairs, pvBuses));
            steps = newton.solve(scale, balanced, x);
        }
        return new FlowResult(this, demand, newton, x, steps);
    }

    Gauges gauges() {
        Gauges made = gauges;
        if (made == null) {
            made = new Gauges(feeder, linear, keptStamps, noLoad);
            gauges = made;
        }
        return made;
    }

    /** A transmission case comes with voltages to start from; at no load its own may be far from any solution. */
    private double[] coldStart(double sourceScale) {
        double[] x = fixedPoint.coldStart(sourceScale);
        if (pvBuses.isEmpty() || !feeder.network().balanced()) {
            return x;
        }
        Layout layout = linear.layout;
        for (int number = 0; number < layout.buses().size(); number++) {
            Bus bus = layout.buses().get(number);
            int row = layout.find(number, 1);
            if (row >= layout.coreStart && linear.topology.isEnergised(row) && !layout.isSource(bus.name())) {
                Complex guess = bus.startVolts();
                int at = row - layout.coreStart;
                Complex v = guess == null
                        ? Complex.polar(1, Math.atan2(x[at + 1], x[at]))
                        : guess.times(1 / bus.baseVolts());
                x[at] = v.re();
                x[at + 1] = v.im();
            }
        }
        return x;
    }

    private static double[] noLoad(LinearNetwork linear, BlockLu factors) {
        double[] x = linear.sourceCurrents.clone();
        factors.solve(x);
        return linear.recover(x);
    }

    private static List<Node> nodes(Layout layout) {
        List<Node> nodes = new ArrayList<>();
        for (int bus = 0; bus < layout.buses().size(); bus++) {
            for (int number : layout.nodeNumbers(bus)) {
                nodes.add(new Node(layout.buses().get(bus).name(), number));
            }
        }
        return List.copyOf(nodes);
    }

    private @Nullable Stamp keptStamp(int index, Element element) {
        return !keptStamps.isEmpty() && feeder.network().elements().get(index).equals(element)
                ? keptStamps.get(index)
                : null;
    }

    private static boolean sameWiring(Network old, Network changed) {
        if (!old.buses().equals(changed.buses())
                || !old.sources().equals(changed.sources())
                || !old.loads().equals(changed.loads())
                || !old.generators().equals(changed.generators())
                || old.elements().size() != changed.elements().size()) {
            return false;
        }
        for (int e = 0; e < old.elements().size(); e++) {
            Element before = old.elements().get(e);
            Element after = changed.elements().get(e);
            if (!before.equals(after)
                    && !(before.countsAsLoss() == after.countsAsLoss()
                            && closed(before).equals(closed(after)))) {
                return false;
            }
        }
        return true;
    }

    private static List<Terminal> closed(Element element) {
        return element.terminals().stream()
                .map(terminal -> terminal.switched(true))
                .toList();
    }
}
