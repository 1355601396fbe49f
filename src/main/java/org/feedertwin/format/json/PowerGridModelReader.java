package org.feedertwin.format.json;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.network.Bus;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Line;
import org.feedertwin.network.LoadResponse;
import org.feedertwin.network.Node;
import org.feedertwin.network.Terminal;
import org.feedertwin.network.VoltageResponse;

/** Reads power-grid-model's input data, which are in SI units. Everything is named by its id. */
final class PowerGridModelReader {

    /** The format leaves the frequency to the calculation, where this is the default. */
    private static final double HERTZ = 50;

    private static final Set<String> READ = Set.of(
            "node", "line", "link", "transformer", "source", "shunt", "sym_load", "sym_gen", "asym_load", "asym_gen");

    /** They take no part in an ordinary power flow. */
    private static final Pattern SKIPPED = Pattern.compile("\\w+_sensor|fault|transformer_tap_regulator");

    private static final List<LoadResponse.Shares> LOAD_TYPES =
            List.of(new LoadResponse.Shares(0, 0, 1), LoadResponse.Shares.IMPEDANCE, LoadResponse.Shares.CURRENT);

    private final Path file;
    private final JsonNode data;
    private final JsonNode columns;
    private final SequenceNetwork assembly;

    PowerGridModelReader(Path file, JsonNode root) {
        this.file = file;
        data = root.has("data") ? root.path("data") : root;
        columns = root.path("attributes");
        if (!root.path("type").asText("input").equals("input") || !data.has("node")) {
            throw new InputException(
                    file,
                    "this is not one input dataset of power-grid-model with its nodes; updates, batches and outputs hold no network");
        }
        List<Component> lines = rows("line");
        assembly = new SequenceNetwork(rows("asym_load").isEmpty()
                && rows("asym_gen").isEmpty()
                && (lines.isEmpty()
                        || !lines.stream().allMatch(line -> line.has("r0") && line.has("x0"))
                        || !rows("shunt").stream().allMatch(shunt -> shunt.has("g0") && shunt.has("b0"))));
    }

    private List<Component> rows(String table) {
        List<Component> rows = new ArrayList<>();
        for (JsonNode row : data.path(table)) {
            JsonNode attributes = Component.named(columns.path(table), row);
            rows.add(new Component(
                    file,
                    table,
                    new Component(file, table, "in row " + (rows.size() + 1), attributes).reference("id"),
                    attributes));
        }
        return rows;
    }

    NetworkFile read() {
        Set<String> ids = new HashSet<>();
        for (Map.Entry<String, JsonNode> table : data.properties()) {
            if (READ.contains(table.getKey())) {
                rows(table.getKey()).stream()
                        .filter(row -> !ids.add(row.id()))
                        .findFirst()
                        .ifPresent(row -> {
                            throw row.error("its id is used twice");
                        });
            } else if (!table.getValue().isEmpty()) {
                if (!SKIPPED.matcher(table.getKey()).matches()) {
                    throw new InputException(
                            file, "the component " + Names.quote(table.getKey()) + " is not supported");
                }
                assembly.notes.add(file + ": " + table.getKey() + " is skipped, as in an ordinary power flow.");
            }
        }
        rows("node").forEach(node -> assembly.addBus(node, node.positive("u_rated"), null));
        switchedOn("source").forEach(this::source);
        rows("line").forEach(this::line);
        rows("link")
                .forEach(link ->
                        assembly.addSwitch(link.id(), end(link, "from"), end(link, "to"), SequenceNetwork.SWITCH_OHMS));
        rows("transformer").forEach(this::transformer);
        switchedOn("shunt")
                .forEach(shunt -> assembly.addShunt(
                        shunt.id(),
                        assembly.bus(shunt, "node"),
                        bySequence(n -> new Complex(shunt.number("g" + n), shunt.number("b" + n)))));
        Stream.of("sym_load", "sym_gen", "asym_load", "asym_gen")
                .flatMap(this::switchedOn)
                .forEach(this::appliance);
        return assembly.finish(file);
    }

    private Stream<Component> switchedOn(String table) {
        return rows(table).stream().filter(row -> row.flag("status", true));
    }

    private Terminal end(Component branch, String side) {
        return assembly.terminal(assembly.bus(branch, side + "_node"), branch.flag(side + "_status", true));
    }

    private ComplexMatrix bySequence(IntFunction<Complex> value) {
        return assembly.ofSequences(value.apply(1), value.apply(assembly.balanced ? 1 : 0));
    }

    private void source(Component source) {
        Bus bus = assembly.bus(source, "node");
        Complex ohms = Complex.polar(
                3 * bus.baseVolts() * bus.baseVolts() / (source.has("sk") ? source.positive("sk") : 1e10),
                Math.atan2(1, source.number("rx_ratio", 0.1)));
        assembly.addSource(
                source.id(),
                bus,
                source.positive("u_ref"),
                source.number("u_ref_angle", 0),
                assembly.ofSequences(ohms, ohms.times(source.has("z01_ratio") ? source.positive("z01_ratio") : 1)));
    }

    private void line(Component line) {
        ComplexMatrix ohms = bySequence(n -> {
            var series = new Complex(line.number("r" + n), line.number("x" + n));
            if (series.abs() == 0) {
                throw line.error("r" + n + " and x" + n + " are both zero; a link has no impedance");
            }
            return series;
        });
        ComplexMatrix siemens = bySequence(
                n -> new Complex(line.number("tan" + n, 0), 1).times(2 * Math.PI * HERTZ * line.number("c" + n, 0)));
        assembly.elements.add(new Line(
                line.id(),
                end(line, "from"),
                end(line, "to"),
                ohms,
                siemens,
                line.has("i_n") ? line.positive("i_n") : Double.POSITIVE_INFINITY,
                0));
    }

    private void transformer(Component unit) {
        double voltAmps = unit.positive("sn");
        Complex magnetisingPu = TwoWindings.withRealPart(unit.number("i0"), unit.number("p0") / voltAmps)
                .conjugate();
        var windings = new TwoWindings(
                unit.id(),
                side(unit, "from", 0),
                side(unit, "to", 1),
                voltAmps / 1000,
                TwoWindings.withRealPart(atTap(unit, "uk"), atTap(unit, "pk") / voltAmps),
                magnetisingPu,
                30 * unit.number("clock"));
        if (windings.seriesPu().abs() == 0) {
            throw unit.error("uk and pk are both zero");
        } else if (!windings.canHaveItsLag()) {
            throw unit.error("its windings cannot have the clock number " + unit.text("clock"));
        }
        assembly.elements.add(assembly.balanced ? windings.balanced() : windings.threePhase());
    }

    private TwoWindings.Side side(Component unit, String side, int number) {
        double volts = unit.positive("u" + (number + 1));
        double steps = (unit.number("tap_max", 0) > unit.number("tap_min", 0) ? 1 : -1)
                * (tapPosition(unit) - unit.number("tap_nom", 0));
        TwoWindings.Winding[] windings = TwoWindings.Winding.values();
        return new TwoWindings.Side(
                end(unit, side),
                volts,
                steps != 0 && unit.choice("tap_side", 2) == number ? 1 + steps * unit.number("tap_size", 0) / volts : 1,
                windings[unit.choice("winding_" + side, windings.length)],
                new Complex(unit.number("r_grounding_" + side, 0), unit.number("x_grounding_" + side, 0)));
    }

    private static double tapPosition(Component unit) {
        double position = unit.number("tap_pos", unit.number("tap_nom", 0));
        if ((position - unit.number("tap_min", position)) * (position - unit.number("tap_max", position)) > 0) {
            throw unit.error("tap_pos is not between tap_min and tap_max");
        }
        return position;
    }

    /** It goes in a straight line from its value at the nominal tap to that at each end. */
    private static double atTap(Component unit, String name) {
        double nominal = unit.number("tap_nom", 0);
        double steps = tapPosition(unit) - nominal;
        String end = steps * (unit.number("tap_max", 0) - nominal) > 0 ? "_max" : "_min";
        double value = unit.number(name);
        return steps == 0
                ? value
                : value + (unit.number(name + end, value) - value) * steps / (unit.number("tap" + end) - nominal);
    }

    /** An asymmetric one becomes one for each phase, such as 7_a. */
    private void appliance(Component row) {
        LoadResponse.Shares shares = LOAD_TYPES.get(row.choice("type", LOAD_TYPES.size()));
        Bus bus = assembly.bus(row, "node");
        VoltageResponse response = SequenceNetwork.response(shares, shares);
        boolean byPhase = row.table().startsWith("asym");
        for (int phase = 1; phase <= (byPhase ? 3 : 1); phase++) {
            String name = byPhase ? row.id() + "_" + Node.letter(phase) : row.id();
            int[] phases = byPhase ? new int[] {phase} : assembly.phases();
            Complex kva = (byPhase
                            ? new Complex(row.ofPhase("p_specified", phase), row.ofPhase("q_specified", phase))
                            : new Complex(row.number("p_specified"), row.number("q_specified")))
                    .times(1e-3);
            if (row.table().endsWith("load")) {
                assembly.addLoad(name, bus, phases, kva, response);
            } else {
                assembly.addGenerator(name, bus, phases, kva, response, null);
            }
        }
    }
}
