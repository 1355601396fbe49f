package org.feedertwin.format.feeder;

import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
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
import org.feedertwin.network.Node;

/** What looks wrong in a feeder whose files are in order, one sentence each. */
public final class FeederCheck {
    private static final double LOWEST_LIKELY_PU = 0.75;
    private static final double HIGHEST_LIKELY_PU = 1.25;
    private static final double DEAD_SHARE = 1e-3;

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
        List<String> names = result.powerFlow().feeder().network().loads().stream()
                .filter(load -> !isolated.contains(load.connection().bus()) && lacksAPhase(load, result))
                .map(Load::name)
                .toList();
        return names.isEmpty()
                ? List.of()
                : List.of("Loads on a phase that has no supply, where they draw nothing: " + Names.list(names) + ".");
    }

    private static boolean lacksAPhase(Load load, FlowResult result) {
        String bus = load.connection().bus();
        return load.connection().pairs().stream()
                .flatMap(pair -> Stream.of(pair.from(), pair.to()))
                .anyMatch(node -> node != Node.GROUND
                        && node != Node.NEUTRAL
                        && result.volts(new Node(bus, node)).abs() < DEAD_SHARE * load.ratedVolts());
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
