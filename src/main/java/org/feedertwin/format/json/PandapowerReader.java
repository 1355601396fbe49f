package org.feedertwin.format.json;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.network.Bus;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Line;
import org.feedertwin.network.LoadResponse;
import org.feedertwin.network.Terminal;
import org.feedertwin.network.VoltageResponse;
import org.jspecify.annotations.Nullable;

/**
 * Reads what pandapower's {@code to_json} writes, as its balanced power flow takes it by default. A bus or a line is named
 * by its index, and all else by its table and index, such as {@code sgen3}.
 */
final class PandapowerReader {
    private static final Set<String> READ =
            Set.of("bus", "line", "trafo", "switch", "ext_grid", "load", "storage", "sgen", "gen", "shunt");

    /** They take no part in a power flow. */
    private static final Pattern PASSED_OVER =
            Pattern.compile("(res_|_).*|.*(_geodata|_cost|characteristic.*)|measurement|group");

    private static final double USUAL_HERTZ = 50;
    private static final double ROUNDING = 1e-9;
    private static final String NUMBER = "\\s*(-?\\d{1,20}(?:\\.\\d+)?(?:[eE][-+]?\\d{1,2})?)\\s*";
    private static final Pattern POINT = Pattern.compile("\"coordinates\"\\s*:\\s*\\[" + NUMBER + "," + NUMBER);

    private final Path file;
    private final JsonNode net;
    private final double hertz;
    private final SequenceNetwork assembly = new SequenceNetwork(true);
    private final Set<String> deadBuses = new HashSet<>();
    private final Set<OpenEnd> openEnds = new HashSet<>();

    private record OpenEnd(String kind, String element, String bus) {}

    PandapowerReader(Path file, JsonNode net) {
        this.file = file;
        this.net = net;
        hertz = net.has("f_hz") ? new Component(file, "the", "network", net).positive("f_hz") : USUAL_HERTZ;
    }

    private List<Component> rows(String table) {
        JsonNode frame = JsonNetworks.unwrapped(file, net.path(table));
        if (net.has(table)
                && (!frame.has("columns")
                        || frame.path("index").size() != frame.path("data").size())) {
            throw new InputException(
                    file,
                    "the table " + Names.quote(table)
                            + " does not have the columns, index and data that to_json writes");
        }
        return IntStream.range(0, frame.path("data").size())
                .mapToObj(k -> new Component(
                        file,
                        table,
                        frame.path("index").path(k).asText(),
                        Component.named(
                                frame.path("columns"), frame.path("data").path(k))))
                .toList();
    }

    /** Those in service, at a bus that is. */
    private Stream<Component> inService(String table) {
        return rows(table).stream()
                .filter(row ->
                        row.flag("in_service", true) && !(row.has("bus") && deadBuses.contains(row.reference("bus"))));
    }

    NetworkFile read() {
        for (Map.Entry<String, JsonNode> table : net.properties()) {
            String name = table.getKey();
            if (table.getValue().path("_class").asText().equals("DataFrame")
                    && !READ.contains(name)
                    && !PASSED_OVER.matcher(name).matches()
                    && inService(name).findAny().isPresent()) {
                skip(name);
            }
        }
        Map<String, Component> geodata = new HashMap<>();
        rows("bus_geodata").forEach(row -> geodata.put(row.id(), row));
        rows("bus")
                .forEach(bus ->
                        assembly.addBus(bus, 1000 * bus.positive("vn_kv"), position(bus, geodata.get(bus.id()))));
        rows("bus").stream().filter(bus -> !bus.flag("in_service", true)).forEach(bus -> deadBuses.add(bus.id()));
        rows("switch").forEach(this::addSwitch);
        inService("ext_grid")
                .forEach(grid -> assembly.addSource(
                        name(grid),
                        assembly.bus(grid, "bus"),
                        grid.positive("vm_pu"),
                        Math.toRadians(grid.number("va_degree", 0)),
                        ComplexMatrix.zero(1)));
        inService("line").forEach(this::line);
        inService("trafo").forEach(this::transformer);
        inService("shunt").forEach(this::shunt);
        Stream.concat(inService("load"), inService("storage"))
                .forEach(load -> assembly.addLoad(
                        name(load),
                        assembly.bus(load, "bus"),
                        assembly.phases(),
                        kva(load),
                        SequenceNetwork.response(shares(load, "p"), shares(load, "q"))));
        inService("sgen")
                .forEach(unit -> assembly.addGenerator(
                        name(unit),
                        assembly.bus(unit, "bus"),
                        assembly.phases(),
                        kva(unit),
                        VoltageResponse.CONSTANT_POWER,
                        null));
        inService("gen").forEach(this::generator);
        return assembly.finish(file);
    }

    /** Every table of elements has the column in_service. Users and their tools add tables of their own. */
    private void skip(String table) {
        if (table.equals("controller")) {
            assembly.notes.add(file + ": controllers are skipped, as in runpp without run_control.");
        } else if (rows(table).get(0).attributes().has("in_service")) {
            throw new InputException(
                    file, "the element " + Names.quote(table) + " is not supported; take those out of service");
        } else {
            assembly.notes.add(file + ": the table " + Names.quote(table) + " holds no elements, and is skipped.");
        }
    }

    /** Version 3 keeps it in the bus's own row, as GeoJSON. It cannot change a result, so one that is unreadable is left out. */
    private static Bus.@Nullable Position position(Component bus, @Nullable Component geodata) {
        if (geodata != null
                && geodata.attributes().path("x").isNumber()
                && geodata.has("x")
                && geodata.attributes().path("y").isNumber()
                && geodata.has("y")) {
            return new Bus.Position(geodata.number("x"), geodata.number("y"));
        }
        Matcher point = POINT.matcher(bus.text("geo"));
        return point.find()
                ? new Bus.Position(Double.parseDouble(point.group(1)), Double.parseDouble(point.group(2)))
                : null;
    }

    private static String name(Component row) {
        return row.table() + row.id();
    }

    private static Complex kva(Component row) {
        return new Complex(row.number("p_mw"), row.number("q_mvar", 0)).times(1000 * row.number("scaling", 1));
    }

    /** Since version 3, active and reactive power each have their own. */
    private static LoadResponse.Shares shares(Component load, String power) {
        double impedance = load.number("const_z_" + power + "_percent", load.number("const_z_percent", 0)) / 100;
        double current = load.number("const_i_" + power + "_percent", load.number("const_i_percent", 0)) / 100;
        if (impedance + current > 1 + ROUNDING) {
            throw load.error("its shares of constant impedance and current are more than 100 %");
        }
        return new LoadResponse.Shares(impedance, current, 1 - impedance - current);
    }

    private void addSwitch(Component row) {
        boolean closed = row.flag("closed", true);
        if (row.text("et").equals("b")) {
            if (row.number("z_ohm", 0) > 0) {
                throw row.error(
                        "z_ohm is not supported, since the file does not hold its ratio of R to X; make the switch a line");
            }
            assembly.addSwitch(
                    name(row),
                    end(row, "bus", ""),
                    end(row, "element", "").switched(closed && !deadBuses.contains(row.reference("element"))),
                    SequenceNetwork.SWITCH_OHMS);
        } else if (!closed) {
            openEnds.add(new OpenEnd(row.text("et"), row.reference("element"), row.reference("bus")));
        }
    }

    /** @param kind what a switch calls such a branch */
    private Terminal end(Component branch, String attribute, String kind) {
        Bus bus = assembly.bus(branch, attribute);
        return assembly.terminal(
                bus, !deadBuses.contains(bus.name()) && !openEnds.contains(new OpenEnd(kind, branch.id(), bus.name())));
    }

    private static double parallel(Component branch) {
        return branch.has("parallel") ? branch.positive("parallel") : 1;
    }

    private void line(Component line) {
        double km = line.positive("length_km");
        Complex ohms = new Complex(line.number("r_ohm_per_km"), line.number("x_ohm_per_km")).times(km / parallel(line));
        Complex siemens = new Complex(
                        1e-6 * line.number("g_us_per_km", 0), 2e-9 * Math.PI * hertz * line.number("c_nf_per_km"))
                .times(km * parallel(line));
        if (ohms.abs() == 0) {
            throw line.error("it has no impedance; make it a switch");
        }
        double amps = 1000 * line.number("max_i_ka", 0) * line.number("df", 1) * parallel(line);
        assembly.elements.add(new Line(
                line.id(),
                end(line, "from_bus", "l"),
                end(line, "to_bus", "l"),
                ComplexMatrix.diagonal(1, ohms),
                ComplexMatrix.diagonal(1, siemens),
                amps > 0 ? amps : Double.POSITIVE_INFINITY,
                km));
    }

    /** pandapower's T, with half of the impedance on each side of the magnetising branch, as the pi that equals it. */
    private void transformer(Component unit) {
        if (unit.number("leakage_resistance_ratio_hv", 0.5) != 0.5
                || unit.number("leakage_reactance_ratio_hv", 0.5) != 0.5) {
            throw unit.error("a leakage ratio other than 0.5 is not supported");
        } else if (unit.number("vkr_percent") > unit.positive("vk_percent")) {
            throw unit.error("vkr_percent is above vk_percent, of which it is a part");
        }
        double kva = 1000 * unit.positive("sn_mva");
        // Derating lowers the rating alone, so the per-unit values move to the new base.
        double derating = unit.has("df") ? unit.positive("df") : 1;
        Complex seriesPu =
                TwoWindings.withRealPart(unit.positive("vk_percent") / 100, unit.number("vkr_percent") / 100);
        Complex magnetisingPu = TwoWindings.withRealPart(unit.number("i0_percent") / 100, unit.number("pfe_kw") / kva)
                .conjugate();
        Complex factor = Complex.ONE.plus(seriesPu.times(magnetisingPu).times(0.25));
        assembly.elements.add(new TwoWindings(
                        name(unit),
                        side(unit, "hv"),
                        side(unit, "lv"),
                        kva * parallel(unit) * derating,
                        seriesPu.times(factor).times(derating),
                        magnetisingPu.over(factor).times(1 / derating),
                        unit.number("shift_degree", 0))
                .balanced());
    }

    private TwoWindings.Side side(Component unit, String side) {
        double steps = unit.has("tap_pos")
                        && unit.has("tap_neutral")
                        && unit.text("tap_side").equals(side)
                ? unit.number("tap_pos") - unit.number("tap_neutral")
                : 0;
        // Since version 3, taps count only where the changer has a type.
        String type = unit.attributes().has("tap_changer_type") ? unit.text("tap_changer_type") : "Ratio";
        boolean shifts = unit.number("tap_step_degree", 0) != 0
                || unit.flag("tap_phase_shifter", false)
                || !Set.of("", "Ratio").contains(type);
        if (unit.flag("tap_dependent_impedance", false)
                || unit.flag("tap_dependency_table", false)
                || (steps != 0 && shifts)
                || unit.number("tap2_pos", 0) != unit.number("tap2_neutral", 0)) {
            throw unit.error(
                    "taps that shift the phase or change the impedance, and a second tap changer, are not supported");
        }
        return new TwoWindings.Side(
                end(unit, side + "_bus", "t"),
                1000 * unit.positive("vn_" + side + "_kv"),
                1 + (type.isEmpty() ? 0 : steps) * unit.number("tap_step_percent", 0) / 100,
                TwoWindings.Winding.WYE,
                Complex.ZERO);
    }

    private void shunt(Component shunt) {
        Bus bus = assembly.bus(shunt, "bus");
        if (shunt.flag("step_dependency_table", false)) {
            throw shunt.error("step_dependency_table is not supported");
        }
        double kv = shunt.has("vn_kv") ? shunt.positive("vn_kv") : Math.sqrt(3) * bus.baseVolts() / 1000;
        assembly.addShunt(
                name(shunt),
                bus,
                ComplexMatrix.diagonal(
                        1,
                        new Complex(shunt.number("p_mw", 0), -shunt.number("q_mvar"))
                                .times(shunt.number("step", 1) / (kv * kv))));
    }

    /** Its reactive limits do not hold, as in runpp without enforce_q_lims. */
    private void generator(Component unit) {
        Bus bus = assembly.bus(unit, "bus");
        if (unit.flag("slack", false)) {
            assembly.addSource(name(unit), bus, unit.positive("vm_pu"), 0, ComplexMatrix.zero(1));
        } else {
            assembly.addGenerator(
                    name(unit),
                    bus,
                    assembly.phases(),
                    kva(unit),
                    VoltageResponse.CONSTANT_POWER,
                    new Generator.Hold(
                            unit.positive("vm_pu") * bus.baseVolts(),
                            Double.NEGATIVE_INFINITY,
                            Double.POSITIVE_INFINITY));
        }
    }
}
