package org.feedertwin.format.feeder;

import java.nio.file.Path;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.format.Names;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.format.table.CsvTable;
import org.feedertwin.format.table.Row;
import org.feedertwin.network.Battery;
import org.feedertwin.network.Charger;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Inverter;
import org.feedertwin.network.Lever;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.network.Node;
import org.feedertwin.network.Resource;
import org.feedertwin.network.Svc;
import org.jspecify.annotations.Nullable;

/** Reads the devices, and connects them to the network's buses. */
final class DeviceTable {
    private static final List<String> REQUIRED = List.of("id", "type", "bus", "phases", "kva", "kvar");
    private static final List<String> OPTIONAL =
            List.of("connection", "fallback_kw", "site", "accepts", "kwh", "efficiency", "reserve_pct");
    private static final double LARGEST_KVA = 1e7;
    private static final String LOAD_CLASS = "load.";

    private final boolean balanced;
    private final Map<String, SortedSet<Integer>> nodesByBus;
    private final List<Load> loads;
    private final List<String> notes;

    private DeviceTable(Network network, List<String> notes) {
        this.balanced = network.balanced();
        this.nodesByBus = network.nodesByBus();
        this.loads = network.loads();
        this.notes = notes;
    }

    /** The network file's own devices, in their places, and then the table's. */
    static List<Device> read(Path file, NetworkFile network, List<String> notes) {
        CsvTable table = CsvTable.read(file, REQUIRED, OPTIONAL);
        notes.addAll(table.notes());
        var reader = new DeviceTable(network.network(), notes);
        Map<String, Device> devices = new LinkedHashMap<>();
        network.devices().forEach(device -> devices.put(device.id(), device));
        Map<String, Long> lines = new HashMap<>();
        for (Row row : table.rows()) {
            reader.places(row).forEach((id, place) -> {
                Long earlier = lines.put(id, row.line());
                if (earlier != null) {
                    throw row.error("device " + Names.quote(id) + " is on line " + earlier + " too");
                }
                Device device = reader.device(row, id, place.connection(), devices.get(id))
                        .atSite(reader.site(row, place));
                devices.put(id, reader.checked(row, device.accepting(accepts(row, device))));
            });
        }
        return List.copyOf(devices.values());
    }

    /** @param load the one that the device was put beside, if any */
    private record Place(Connection connection, @Nullable String load) {}

    /** The row's device; or, where {@code bus} names loads, one beside each, with its name for the star in the id. */
    private Map<String, Place> places(Row row) {
        String id = row.name("id");
        String place = row.name("bus");
        if (!place.startsWith(LOAD_CLASS) || nodesByBus.containsKey(place)) {
            return Map.of(id, new Place(connection(row), null));
        }
        if (row.has("phases") || row.has("connection")) {
            throw row.error("a device beside a load is connected as the load is; leave phases and connection empty");
        }
        String pattern = place.substring(LOAD_CLASS.length());
        List<Load> matching = loads.stream()
                .filter(load -> Names.matches(pattern, load.name()))
                .toList();
        if (matching.isEmpty()) {
            throw row.error("no load of the network matches " + Names.quote(pattern)
                    + Names.didYouMean(pattern, loads.stream().map(Load::name).toList()));
        }
        if (matching.size() > 1 && !id.contains("*")) {
            throw row.error(matching.size() + " loads match, so the id needs a * for each one's name, as in pv*");
        }
        Map<String, Place> places = new LinkedHashMap<>();
        matching.forEach(load -> places.put(id.replace("*", load.name()), new Place(load.connection(), load.name())));
        return places;
    }

    /** A star stands for the load that the device was put beside. */
    private @Nullable String site(Row row, Place place) {
        if (!row.has("site")) {
            return null;
        }
        String written = row.name("site");
        if (written.equals("*") && place.load() != null) {
            return place.load();
        }
        List<String> names = loads.stream().map(Load::name).toList();
        String name = written.startsWith(LOAD_CLASS) && !names.contains(written)
                ? written.substring(LOAD_CLASS.length())
                : written;
        if (!names.contains(name)) {
            throw row.error("site is " + Names.quote(written) + ", but the network has no such load"
                    + Names.didYouMean(name, names));
        }
        return name;
    }

    private static Set<Lever> accepts(Row row, Device device) {
        if (!row.has("accepts")) {
            return device.accepts();
        }
        List<String> words = List.of(row.name("accepts").split("[\\h\\v]+"));
        if (words.equals(List.of("none"))) {
            return Set.of();
        }
        List<Lever> possible = device.resource().levers().stream().sorted().toList();
        List<String> labels = possible.stream().map(Lever::label).toList();
        Set<Lever> levers = EnumSet.noneOf(Lever.class);
        for (String word : words) {
            if (!labels.contains(word)) {
                throw row.error("accepts lists " + Names.quote(word) + ", but a device of type "
                        + device.type().label() + " takes any of " + Names.list(labels)
                        + ", with spaces between, or else none alone" + Names.didYouMean(word, labels));
            }
            levers.add(possible.get(labels.indexOf(word)));
        }
        return levers;
    }

    private Device checked(Row row, Device device) {
        Lever limit = device.isPv() ? Lever.LIMIT : Lever.IMPORT_LIMIT;
        if (device.fallbackKw() != null && !device.accepts(limit)) {
            throw row.error("fallback_kw is a limit, so accepts must list " + limit.label());
        }
        if (device.type() == Device.Type.BATTERY && device.site() == null && !device.accepts(Lever.SETPOINT)) {
            note(
                    row.place()
                            + ": this battery has no site to serve and accepts no setpoint, so it neither charges nor discharges.");
        }
        for (String column : List.of("kwh", "efficiency", "reserve_pct")) {
            if (row.has(column) && device.type() != Device.Type.BATTERY) {
                throw row.error(column + " is for batteries, and must be empty for type "
                        + device.type().label());
            }
        }
        return device;
    }

    /** @param own the network file's PVSystem of the same name, whose ratings the row replaces */
    private Device device(Row row, String id, Connection connection, @Nullable Device own) {
        if (id.chars().anyMatch(Character::isISOControl)) {
            throw row.error("id " + Names.quote(id) + " holds a line break or another control character");
        }
        if (id.startsWith("#")) {
            notes.add(row.place() + ": " + Names.quote(id) + " is read as a device; a comment begins with '# '.");
        }
        List<String> types =
                Stream.of(Device.Type.values()).map(Device.Type::label).toList();
        Device.Type type = Device.Type.values()[types.indexOf(row.choice("type", types))];
        if (own != null) {
            if (type != own.type() || !own.connection().bus().equals(connection.bus())) {
                throw row.error("the network file has a PVSystem " + Names.quote(id) + " at bus "
                        + own.connection().bus() + "; give this device another id");
            }
            notes.add(row.place() + ": this row replaces the network file's PVSystem " + id + ".");
        }
        Resource resource =
                switch (type) {
                    case PV -> inverter(row, own);
                    case SVC -> new Svc(rating(row, "kvar", false));
                    case BATTERY -> battery(row);
                    case EV -> charger(row);
                };
        var device = new Device(id, resource, connection, fallbackKw(row, resource), own == null ? null : own.stated());
        return own == null ? device : device.withPreset(own.preset());
    }

    /** It keeps the panels of the PVSystem that it replaces, since the table has no column for them. */
    private Inverter inverter(Row row, @Nullable Device own) {
        double kva = rating(row, "kva", false);
        double kvar = rating(row, "kvar", true);
        if (kvar > kva) {
            note(row.place() + ": kvar is above kva, which limits it.");
        }
        return new Inverter(kva, kvar, own == null ? kva : own.resource().panelKw());
    }

    private static Battery battery(Row row) {
        if (!row.has("kwh")) {
            throw row.error("a battery needs kwh, its capacity");
        }
        double efficiency = row.number("efficiency", Battery.USUAL_EFFICIENCY);
        if (!(efficiency > 0 && efficiency <= 1)) {
            throw row.error("efficiency is " + row.text("efficiency")
                    + ", but must be a share above 0 and at most 1, such as 0.9");
        }
        double reservePct = row.number("reserve_pct", Battery.USUAL_RESERVE_PCT);
        if (!(reservePct >= 0 && reservePct < 100)) {
            throw row.error("reserve_pct is " + row.text("reserve_pct") + ", but must be from 0 to under 100");
        }
        return new Battery(
                rating(row, "kva", false),
                row.has("kvar") ? rating(row, "kvar", true) : 0,
                rating(row, "kwh", false),
                efficiency,
                reservePct);
    }

    private static Charger charger(Row row) {
        if (row.number("kvar", 0) != 0) {
            throw row.error("a charger gives no reactive power, so kvar must be 0 or empty");
        }
        return new Charger(rating(row, "kva", false));
    }

    private static @Nullable Double fallbackKw(Row row, Resource resource) {
        if (!resource.levers().contains(Lever.LIMIT) && !resource.levers().contains(Lever.IMPORT_LIMIT)) {
            if (row.number("fallback_kw", 0) != 0) {
                throw row.error("an SVC gives no active power, so fallback_kw must be empty");
            }
            return null;
        }
        Double fallbackKw = row.has("fallback_kw") ? rating(row, "fallback_kw", true) : null;
        if (fallbackKw != null && fallbackKw > resource.kva()) {
            throw row.error("fallback_kw is " + row.text("fallback_kw") + ", above the rating of " + row.text("kva"));
        }
        return fallbackKw;
    }

    /** Once, though a row may stand for many devices. */
    private void note(String text) {
        if (notes.isEmpty() || !notes.get(notes.size() - 1).equals(text)) {
            notes.add(text);
        }
    }

    private static double rating(Row row, String column, boolean mayBeZero) {
        double value = row.number(column);
        if (value < 0 || (value == 0 && !mayBeZero) || value > LARGEST_KVA) {
            throw row.error(column + " is " + row.text(column) + ", but must be "
                    + (mayBeZero ? "from 0 to" : "above 0 and at most") + " 10,000,000");
        }
        return value;
    }

    private Connection connection(Row row) {
        String bus = row.name("bus");
        SortedSet<Integer> nodes = nodesByBus.get(bus);
        if (nodes == null) {
            String stem = bus.replaceFirst("\\..*", "");
            throw row.error("the network has no bus " + Names.quote(bus)
                    + (nodesByBus.containsKey(stem)
                            ? "; write " + Names.quote(stem) + ", and its nodes under phases"
                            : Names.didYouMean(bus, nodesByBus.keySet())));
        }
        boolean delta = row.has("connection")
                && row.choice("connection", List.of("wye", "delta")).equals("delta");
        List<Integer> phases = phases(row);
        if (balanced) {
            if (phases.size() < 3) {
                notes.add(row.place() + ": the network is balanced, so the device is spread over all three phases.");
            }
            return Connection.grounded(bus, 1);
        }
        for (int phase : phases) {
            if (!nodes.contains(phase)) {
                throw row.error("bus " + Names.quote(bus) + " has no phase " + Node.letter(phase) + "; it has "
                        + nodes.stream().map(Node::letter).collect(Collectors.joining(", ")));
            }
        }
        if (delta && phases.size() == 1) {
            throw row.error("a delta connection needs two or three phases");
        }
        int star = nodes.contains(Node.NEUTRAL) ? Node.NEUTRAL : Node.GROUND;
        return new Connection(
                bus,
                IntStream.range(0, delta && phases.size() == 2 ? 1 : phases.size())
                        .mapToObj(k ->
                                new Connection.Pair(phases.get(k), delta ? phases.get((k + 1) % phases.size()) : star))
                        .toList());
    }

    /** Letters, or OpenDSS's node numbers. A lone 3 is refused, since it may be meant as a count. */
    private List<Integer> phases(Row row) {
        if (balanced && (!row.has("phases") || row.text("phases").equals("3"))) {
            return List.of(1, 2, 3);
        }
        String written = row.name("phases");
        if (!balanced && written.matches("[123]")) {
            throw row.error("phases is " + written + ", which may be a count or a node; write letters, as in a or abc");
        }
        String letters = written.replaceAll("[\\s.,+/-]", "").replaceFirst("n$", "");
        List<Integer> phases = letters.chars()
                .mapToObj(letter -> Math.max("abc".indexOf(letter), "123".indexOf(letter)) + 1)
                .toList();
        if (phases.isEmpty() || phases.contains(0) || Set.copyOf(phases).size() < phases.size()) {
            throw row.error("phases is " + Names.quote(written) + ", but must be letters such as a, ab or abc");
        }
        return phases;
    }
}
