package org.feedertwin.format.feeder;

import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.VoltagePoint;
import org.feedertwin.format.Names;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.network.Node;
import org.feedertwin.network.VoltageLimits;

/** What looks wrong in a feeder whose files are in order, one sentence each. */
public final class FeederCheck {
    private static final double LOWEST_LIKELY_PU = 0.75;
    private static final double HIGHEST_LIKELY_PU = 1.25;
    private static final double DEAD_SHARE = 1e-3;

    /** A base that is above a load's rating by a share between these is of its level, but not its nominal voltage. */
    private static final double HIGH_BASE = 0.05;

    private static final double OTHER_LEVEL = 0.13;

    /** EN 50160's, as a share of the nominal voltage, with room for rounding. */
    private static final double HIGHEST_USUAL_LIMIT = 1.11;

    /** No time zone is further than this from the sun's time at its places. */
    private static final double ZONE_HOURS_OFF = 3.5;

    private FeederCheck() {}

    /** Parts that have no supply, and devices whose current has no way back. It solves nothing. */
    public static List<String> wiring(PowerFlow flow) {
        List<String> warnings = new ArrayList<>();
        if (!flow.isolatedBuses().isEmpty()) {
            warnings.add("No source reaches " + flow.isolatedBuses().size() + " of the buses ("
                    + Names.list(flow.isolatedBuses()) + "); the rest is solved.");
        }
        Set<String> ungrounded = flow.voltagePoints().stream()
                .filter(point -> point.to() != Node.GROUND && point.to() != Node.NEUTRAL)
                .map(VoltagePoint::bus)
                .collect(Collectors.toSet());
        List<Device> devices = flow.feeder().devices();
        List<String> unsupplied = new ArrayList<>();
        List<String> floating = new ArrayList<>();
        for (int k = 0; k < devices.size(); k++) {
            Connection connection = devices.get(k).connection();
            if (!flow.isSupplied(k)) {
                unsupplied.add(devices.get(k).id());
            } else if (ungrounded.contains(connection.bus())
                    && connection.pairs().get(0).to() == Node.GROUND) {
                floating.add(devices.get(k).id());
            }
        }
        if (!unsupplied.isEmpty()) {
            warnings.add("Devices on a phase that has no supply: " + Names.list(unsupplied) + ".");
        }
        if (!floating.isEmpty()) {
            warnings.add("Devices connected in wye at a bus that has no ground: " + Names.list(floating)
                    + ". Their connection should probably be delta.");
        }
        return warnings;
    }

    /** The loads that draw less than they should, because their bus lacks a phase that they are on. */
    public static List<String> unsuppliedLoads(FlowResult result) {
        if (!result.converged()) {
            return List.of();
        }
        Set<String> isolated = Set.copyOf(result.powerFlow().isolatedBuses());
        Network network = result.powerFlow().feeder().network();
        Set<Node> supplied = result.powerFlow().voltagePoints().stream()
                .flatMap(point -> Stream.of(new Node(point.bus(), point.from()), new Node(point.bus(), point.to())))
                .collect(Collectors.toSet());
        Set<String> sourceBuses = network.sources().stream()
                .map(source -> source.terminal().bus())
                .collect(Collectors.toSet());
        List<String> dead = new ArrayList<>();
        List<String> fedBack = new ArrayList<>();
        for (Load load : network.loads()) {
            String bus = load.connection().bus();
            if (isolated.contains(bus)) {
                continue;
            }
            if (lacksAPhase(load, result)) {
                dead.add(load.name());
            } else if (!sourceBuses.contains(bus)
                    && phases(load).anyMatch(node -> node.number() < Node.NEUTRAL && !supplied.contains(node))) {
                fedBack.add(load.name());
            }
        }
        List<String> warnings = new ArrayList<>();
        if (!dead.isEmpty()) {
            warnings.add("Loads on a phase that has no supply, where they draw nothing: " + Names.list(dead) + ".");
        }
        if (!fedBack.isEmpty()) {
            warnings.add("Loads that feed back into a phase that has no supply, where no voltage limit is checked: "
                    + Names.list(fedBack) + ".");
        }
        return warnings;
    }

    private static Stream<Node> phases(Load load) {
        return load.connection().pairs().stream()
                .flatMap(pair -> Stream.of(pair.from(), pair.to()))
                .filter(node -> node != Node.GROUND && node != Node.NEUTRAL)
                .map(node -> new Node(load.connection().bus(), node));
    }

    private static boolean lacksAPhase(Load load, FlowResult result) {
        return phases(load).anyMatch(node -> result.volts(node).abs() < DEAD_SHARE * load.ratedVolts());
    }

    /** Whether the base was assumed or stated, a 433 V winding's is not its 230 V customers' nominal voltage. */
    private static Optional<String> highBase(PowerFlow flow) {
        Map<String, Double> bases = new HashMap<>();
        flow.feeder().network().buses().forEach(bus -> bases.put(bus.name(), bus.baseVolts()));
        VoltageLimits limits = flow.feeder().rules().voltage();
        for (Load load : flow.feeder().network().loads()) {
            String bus = load.connection().bus();
            int to = load.connection().pairs().get(0).to();
            double baseVolts =
                    bases.getOrDefault(bus, 0.0) * (to == Node.GROUND || to == Node.NEUTRAL ? 1 : Math.sqrt(3));
            double share = baseVolts / load.ratedVolts() - 1;
            double mostVolts = limits.at(bus).maxPu() * baseVolts;
            if (share > HIGH_BASE && share < OTHER_LEVEL && mostVolts > HIGHEST_USUAL_LIMIT * load.ratedVolts()) {
                return Optional.of(String.format(
                        Locale.ROOT,
                        "The upper limit allows %.0f V across load %s, which is rated %.0f V, since 1 pu is %.0f V there."
                                + " In feeder.yaml, nominal_volts says what 1 pu is, and max_volts gives the limit itself.",
                        mostVolts,
                        load.name(),
                        load.ratedVolts(),
                        baseVolts));
            }
        }
        return Optional.empty();
    }

    /** Such a load is taken for an impedance, and draws far from its stated power. */
    private static List<String> misratedLoads(FlowResult result) {
        List<String> names = new ArrayList<>();
        for (Load load : result.powerFlow().feeder().network().loads()) {
            double pu = result.pairVolts(load.connection()).get(0) / load.ratedVolts();
            if (!lacksAPhase(load, result) && (pu < LOWEST_LIKELY_PU || pu > HIGHEST_LIKELY_PU)) {
                names.add(String.format(Locale.ROOT, "%s (at %.2f of it)", load.name(), pu));
            }
        }
        return names.isEmpty()
                ? List.of()
                : List.of(
                        "Loads whose rated voltage is not their bus's: " + Names.list(names)
                                + ". Without readings they draw far from their stated power. A single-phase load's kV is the one across it.");
    }

    /** The wiring, and what power flows at the file's own load and in full sun show of its units. */
    public static List<String> all(PowerFlow flow) {
        List<String> warnings = wiring(flow);
        highBase(flow).ifPresent(warnings::add);
        Feeder feeder = flow.feeder();
        FlowResult stated = flow.solve(Conditions.stated(feeder));
        String fault = fault(stated);
        warnings.addAll(unsuppliedLoads(stated));
        if (fault.isEmpty()) {
            warnings.addAll(misratedLoads(stated));
        }
        if (!fault.isEmpty()) {
            warnings.add("At the network file's own load, " + fault + ". Loads may be in W rather than kW,"
                    + " or a base voltage or a unit of length may be wrong.");
        } else if (feeder.devices().stream().anyMatch(Device::isPv)) {
            Conditions.Builder sunny = Conditions.builder(feeder);
            IntStream.range(0, feeder.devices().size())
                    .forEach(k -> sunny.available(k, feeder.devices().get(k).kva()));
            fault = fault(flow.solve(sunny.build(), null, stated));
            if (!fault.isEmpty()) {
                warnings.add("With every inverter at its rating, " + fault + ". Ratings may be in VA rather than kVA.");
            }
        }
        Feeder.Location place = feeder.site().location();
        if (place != null) {
            double zoneHours = feeder.site()
                            .timezone()
                            .getRules()
                            .getStandardOffset(Instant.EPOCH)
                            .getTotalSeconds()
                    / 3600.0;
            boolean utc = feeder.site().timezone().equals(ZoneOffset.UTC);
            if (Math.abs(Math.IEEEremainder(place.longitudeDeg() / 15 - zoneHours, 24)) > ZONE_HOURS_OFF) {
                warnings.add("Longitude " + place.longitudeDeg() + " is far from the feeder's time zone. "
                        + (utc ? "Times without an offset are read as UTC." : "East is positive, and west negative."));
            }
        }
        return warnings;
    }

    private static String fault(FlowResult result) {
        if (!result.converged()) {
            return "the power flow diverges";
        }
        boolean likely = result.vMinPu() >= LOWEST_LIKELY_PU && result.vMaxPu() <= HIGHEST_LIKELY_PU;
        return likely
                ? ""
                : String.format(Locale.ROOT, "voltages range from %.2f to %.2f pu", result.vMinPu(), result.vMaxPu());
    }
}
