package org.feedertwin.flow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Node;
import org.feedertwin.network.Terminal;
import org.feedertwin.network.Transformer;
import org.feedertwin.network.VoltageLimits;

/** Decides where a feeder's limits hold, and what each device sees at its terminals. */
final class Gauges {
    /** A grounded node with more than this at no load is a phase, and not a neutral or a dead conductor. */
    private static final double PHASE_PU = 0.25;
    /** Between the ratios of line to phase voltage in a three-phase and in a split-phase supply. */
    private static final double SPLIT_PHASE_RATIO = 1.87;

    final GaugeTable table = new GaugeTable();
    final List<VoltagePoint> voltagePoints;
    final List<RatingPoint> ratingPoints;
    final List<List<DevicePair>> devicePairs;

    final List<String> isolatedBuses;

    private final Layout layout;
    private final Topology topology;
    private final double[] noLoad;
    private final boolean balanced;
    private final Map<Long, Integer> zones = new HashMap<>();

    Gauges(Feeder feeder, LinearNetwork linear, List<Stamp> stamps, double[] noLoad) {
        layout = linear.layout;
        topology = linear.topology;
        this.noLoad = noLoad;
        balanced = feeder.network().balanced();
        Set<String> withNeutral = busesWithNeutral(feeder);
        List<VoltagePoint> voltages = new ArrayList<>();
        List<String> isolated = new ArrayList<>();
        for (int bus = 0; bus < layout.buses().size(); bus++) {
            String name = layout.buses().get(bus).name();
            int[] phases = phases(bus);
            if (phases.length == 0 && !isEnergisedNeutralOnly(bus)) {
                isolated.add(name);
            } else if (phases.length > 0 && !layout.isSource(name)) {
                addVoltages(
                        bus,
                        phases,
                        withNeutral.contains(name),
                        feeder.rules().voltage().at(name),
                        voltages);
            }
        }
        voltagePoints = List.copyOf(voltages);
        isolatedBuses = List.copyOf(isolated);
        zones.clear();
        List<RatingPoint> ratings = new ArrayList<>();
        for (int e = 0; feeder.rules().enforceRatings() && e < stamps.size(); e++) {
            addRatings(feeder.network().elements().get(e), stamps.get(e), ratings);
        }
        ratingPoints = List.copyOf(ratings);
        zones.clear();
        devicePairs = feeder.devices().stream()
                .map(device -> pairsOf(device.connection()))
                .toList();
    }

    /** A transformer's own star point is no neutral conductor. */
    private static Set<String> busesWithNeutral(Feeder feeder) {
        Set<String> buses = new HashSet<>();
        for (Element element : feeder.network().elements()) {
            for (Terminal terminal : element.terminals()) {
                if (!(element instanceof Transformer) && terminal.nodes().contains(Node.NEUTRAL)) {
                    buses.add(terminal.bus());
                }
            }
        }
        return buses;
    }

    private int[] phases(int bus) {
        int[] numbers = layout.nodeNumbers(bus);
        int[] phases = new int[numbers.length];
        int count = 0;
        for (int number : numbers) {
            if (isPhase(layout.find(bus, number), number)) {
                phases[count++] = number;
            }
        }
        return Arrays.copyOf(phases, count);
    }

    private boolean isPhase(int row, int number) {
        return topology.isEnergised(row)
                && (balanced
                        || (topology.isGrounded(row) ? size(row, layout.ground()) > PHASE_PU : number < Node.NEUTRAL));
    }

    private boolean isEnergisedNeutralOnly(int bus) {
        int[] numbers = layout.nodeNumbers(bus);
        return numbers.length == 1 && topology.isEnergised(layout.find(bus, numbers[0]));
    }

    private double size(int a, int b) {
        return new Complex(noLoad[a] - noLoad[b], noLoad[a + 1] - noLoad[b + 1]).abs();
    }

    private void addVoltages(
            int bus, int[] phases, boolean hasFourth, VoltageLimits.Band band, List<VoltagePoint> points) {
        int fourth = layout.find(bus, Node.NEUTRAL);
        boolean neutral = hasFourth
                && !isPhase(fourth, Node.NEUTRAL)
                && (topology.isEnergised(fourth) || topology.isGrounded(fourth));
        for (int k = 0; k < phases.length; k++) {
            int from = layout.find(bus, phases[k]);
            boolean lineToLine = !neutral && !topology.isGrounded(from);
            if (lineToLine && phases.length < 3 && k == phases.length - 1) {
                continue;
            }
            int other = lineToLine ? phases[(k + 1) % phases.length] : neutral ? Node.NEUTRAL : Node.GROUND;
            int id = difference(from, layout.find(bus, other), lineToLine ? Math.sqrt(3) : 1);
            points.add(new VoltagePoint(
                    id,
                    layout.buses().get(bus).name(),
                    phases[k],
                    other,
                    band.minPu(),
                    band.maxPu(),
                    zone(from, phases[k])));
        }
    }

    private void addRatings(Element element, Stamp stamp, List<RatingPoint> points) {
        int lowest = Arrays.stream(stamp.rows()).min().orElseThrow();
        String name = element.qualifiedName();
        int conductor = 0;
        for (int end = 0; end < element.terminals().size(); end++) {
            Terminal terminal = element.terminals().get(end);
            double amps = element.ratingAmps(end);
            for (int number : terminal.nodes()) {
                int row = stamp.rows()[conductor];
                boolean starPoint = element instanceof Transformer && !isPhase(row, number);
                if (amps > 0
                        && Double.isFinite(amps)
                        && topology.isEnergised(row)
                        && !stamp.open()[conductor]
                        && !starPoint) {
                    for (int j = 0; j < stamp.rows().length; j++) {
                        Complex y = stamp.siemens().get(conductor, j).times(stamp.baseVolts()[j] / amps);
                        table.term(stamp.rows()[j], y.re(), y.im());
                    }

                    points.add(new RatingPoint(
                            table.close(), name, new Node(terminal.bus(), number), amps, zone(lowest, number)));
                }
                conductor++;
            }
        }
    }

    private List<DevicePair> pairsOf(Connection connection) {
        return connection.pairs().stream()
                .map(pair -> new DevicePair(difference(
                        layout.row(connection.bus(), pair.from()),
                        layout.row(connection.bus(), pair.to()),
                        nominal(connection, pair))))
                .toList();
    }

    double baseVolts(Connection connection) {
        return layout.baseVolts(connection.bus())
                * nominal(connection, connection.pairs().get(0));
    }

    /** What a pair has across it, in per unit of its bus's base. */
    private double nominal(Connection connection, Connection.Pair pair) {
        int a = layout.row(connection.bus(), pair.from());
        int b = layout.row(connection.bus(), pair.to());
        if (!isPhase(a, pair.from()) || !isPhase(b, pair.to())) {
            return 1;
        }
        boolean split = topology.isGrounded(a) && size(a, b) > SPLIT_PHASE_RATIO * size(a, layout.ground());
        return split ? 2 : Math.sqrt(3);
    }

    private int difference(int from, int to, double nominal) {
        table.term(from, 1 / nominal, 0);
        if (to != layout.ground()) {
            table.term(to, -1 / nominal, 0);
        }
        return table.close();
    }

    /** A zone is named by the first gauge in it, and is asked for just after a gauge is closed. */
    private int zone(int row, int number) {
        return zones.computeIfAbsent((long) layout.zone(row) << Integer.SIZE | number, key -> table.size() - 1);
    }
}
