package org.feedertwin.format.opendss;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.format.Names;
import org.feedertwin.format.opendss.circuit.Assembly;
import org.feedertwin.format.opendss.syntax.Location;
import org.feedertwin.format.opendss.syntax.Notes;
import org.feedertwin.format.opendss.syntax.Parameter;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.network.Bus;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Element;
import org.feedertwin.network.Line;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.network.Node;
import org.feedertwin.network.Terminal;
import org.feedertwin.network.Transformer;

/**
 * One per unit at each bus, line to neutral.
 *
 * <p>{@code CalcVoltageBases} gives a bus the listed base that is nearest to its voltage with nothing connected in
 * shunt, and {@code SetkVBase} overrides that. Any other bus takes its base from {@link RatedVoltages}.
 */
final class VoltageBases {
    private static final double VOLTS_PER_KV = 1000 / Math.sqrt(3);

    /** OpenDSS's rounding of the square root of 3, which decides a close choice. */
    private static final double LINE_KV_PER_VOLT = 0.001732;

    /** A node with less than this share of its bus's highest voltage is a neutral, or dead. */
    private static final double PHASE_SHARE = 0.3;

    /** A base within the first share of a load's rating agrees with it; beyond the second, the load is rated otherwise. */
    private static final double SAME_BASE = 0.02;

    private static final double OTHER_LEVEL = 0.13;

    private final Notes notes;
    private final Map<String, Double> volts = new HashMap<>();
    private final Map<String, Location> setByHand = new LinkedHashMap<>();
    private double[] allowedKv = {};
    private boolean calculated;

    VoltageBases(Notes notes) {
        this.notes = notes;
    }

    void allow(double[] kv) {
        allowedKv = Arrays.stream(kv).filter(base -> base > 0).toArray();
    }

    /** Whether bases are listed, and the script neither applies them nor sets any itself. */
    boolean awaitCalculation() {
        return allowedKv.length > 0 && !calculated && setByHand.isEmpty();
    }

    void calculate(Assembly wiring) {
        if (allowedKv.length == 0) {
            return;
        }
        calculated = true;
        List<Bus> buses = new ArrayList<>();
        wiring.nodesByBus().keySet().forEach(name -> buses.add(new Bus(name, 0)));
        Map<Node, Complex> noLoad =
                PowerFlow.noLoadVolts(wiring.network(buses).withElements(inSeries(wiring.elements())));
        wiring.nodesByBus().forEach((bus, nodes) -> {
            double first = 0;
            for (int node : nodes) {
                double size =
                        noLoad.getOrDefault(new Node(bus, node), Complex.ZERO).abs();
                first = first < PHASE_SHARE * size ? size : first;
            }
            if (first > 1 && Double.isFinite(first)) {
                volts.put(bus, nearest(first));
            }
        });
    }

    private static List<Element> inSeries(List<Element> elements) {
        List<Element> series = new ArrayList<>(elements.size());
        for (Element element : elements) {
            if (element instanceof Line line) {
                ComplexMatrix none = ComplexMatrix.zero(line.seriesOhms().size());
                series.add(
                        new Line(line.name(), line.from(), line.to(), line.seriesOhms(), none, line.ratingAmps(), 0));
            } else if (element instanceof Transformer || !isShuntOnPhases(element)) {
                series.add(element);
            }
        }
        return series;
    }

    private static boolean isShuntOnPhases(Element element) {
        Terminal first = element.terminals().get(0);
        return first.bus()
                        .equals(element.terminals()
                                .get(element.terminals().size() - 1)
                                .bus())
                && first.nodes().get(0) < Node.NEUTRAL;
    }

    private double nearest(double phaseVolts) {
        double kv = phaseVolts * LINE_KV_PER_VOLT;
        double best = allowedKv[0];
        for (double candidate : allowedKv) {
            best = Math.abs(1 - kv / candidate) < Math.abs(1 - kv / best) ? candidate : best;
        }
        return best * VOLTS_PER_KV;
    }

    void set(List<Parameter> parameters, Location where) {
        if (parameters.size() != 2 || !parameters.get(0).name().equals("bus")) {
            throw new ScriptFault("setkvbase needs a bus, and then kvll or kvln");
        }
        String bus = parameters.get(0).value().word().split("\\.", -1)[0];
        Parameter kv = parameters.get(1);
        volts.put(bus, kv.value().positive() * (kv.name().equals("kvln") ? 1000 : VOLTS_PER_KV));
        setByHand.put(bus, where);
    }

    void noteUnknownBuses(Assembly whole) {
        setByHand.forEach((bus, where) -> {
            if (!whole.nodesByBus().containsKey(bus)) {
                notes.add("setkvbase", where, "there is no bus " + Names.quote(bus) + " to set the base of");
            }
        });
    }

    /** A distribution transformer's winding is often rated above the nominal voltage of its customers, as 433 V for 400. */
    void noteAssumed(Network network, Location where) {
        Map<String, Double> assumed = new HashMap<>();
        network.buses().stream()
                .filter(bus -> allowedKv.length == 0 && !volts.containsKey(bus.name()))
                .forEach(bus -> assumed.put(bus.name(), bus.baseVolts()));
        for (Load load : network.loads()) {
            Double base = assumed.get(load.connection().bus());
            int to = load.connection().pairs().get(0).to();
            double share = base == null
                    ? 0
                    : base * (to == Node.GROUND || to == Node.NEUTRAL ? 1 : Math.sqrt(3)) / load.ratedVolts() - 1;
            if (Math.abs(share) > SAME_BASE && Math.abs(share) < OTHER_LEVEL) {
                notes.add(
                        where,
                        String.format(
                                Locale.ROOT,
                                "the script sets no voltage base, so 1 pu at bus %s is assumed to be the nameplate's %.1f V, which is %.1f %% %s the rating of load %s;"
                                        + " limits in per unit are off by as much. Give nominal_volts in feeder.yaml, or Set VoltageBases in the script",
                                load.connection().bus(),
                                base,
                                100 * Math.abs(share),
                                share > 0 ? "above" : "below",
                                load.name()));
                return;
            }
        }
    }

    List<Bus> buses(Assembly whole, Coordinates coordinates) {
        Set<String> names = whole.nodesByBus().keySet();
        Map<String, Double> all = volts.keySet().containsAll(names)
                ? volts
                : RatedVoltages.complete(whole, volts, rated -> allowedKv.length == 0 ? rated : nearest(rated));
        List<Bus> buses = new ArrayList<>(names.size());
        for (String name : names) {
            buses.add(new Bus(name, Objects.requireNonNull(all.get(name)), coordinates.of(name), null));
        }
        return buses;
    }
}
