package org.feedertwin.cli.feeder;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.feedertwin.cli.print.JsonObject;
import org.feedertwin.cli.print.TextTable;
import org.feedertwin.format.Names;
import org.feedertwin.format.TextFile;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.recording.Times;
import org.feedertwin.format.table.CsvOutput;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.network.VoltageLimits;

/** What a feeder is made of, as {@code check} shows it. */
final class FeederInventory {
    private final LoadedFeeder loaded;
    private final Feeder feeder;
    private final Network network;
    private final int nodes;
    private final SortedMap<String, Long> elements = new TreeMap<>();
    private final List<Double> basesKv;
    private final double loadKw;
    private final double loadKvar;
    private final List<Device> inverters;
    private final double inverterKva;

    FeederInventory(LoadedFeeder loaded) {
        this.loaded = loaded;
        feeder = loaded.feeder();
        network = feeder.network();
        nodes = network.nodesByBus().values().stream().mapToInt(Set::size).sum();
        network.elements().forEach(element -> elements.merge(element.className(), 1L, Long::sum));
        basesKv = network.buses().stream()
                .map(bus -> (double) Math.round(bus.baseVolts() * Math.sqrt(3)) / 1000)
                .distinct()
                .sorted(Comparator.reverseOrder())
                .toList();
        loadKw = network.loads().stream().mapToDouble(Load::kw).sum();
        loadKvar = network.loads().stream().mapToDouble(Load::kvar).sum();
        inverters = feeder.devices().stream().filter(Device::isPv).toList();
        inverterKva = inverters.stream().mapToDouble(Device::kva).sum();
    }

    JsonObject json() {
        var counts = new JsonObject();
        elements.forEach(counts::put);
        VoltageLimits.Band band = feeder.rules().voltage().general();
        Feeder.Location place = feeder.site().location();
        return new JsonObject()
                .put("id", feeder.id())
                .put("files", loaded.files().stream().map(Path::toString).toList())
                .put("balanced", network.balanced())
                .put("buses", network.buses().size())
                .put("nodes", nodes)
                .put("base_kv", basesKv)
                .put("elements", counts)
                .put("controls", network.controls().size())
                .put("loads", network.loads().size())
                .put("load_kw", loadKw)
                .put("load_kvar", loadKvar)
                .put("generators", network.generators().size())
                .put("inverters", inverters.size())
                .put("inverter_kva", inverterKva)
                .put("svcs", feeder.idsOf(Device.Type.SVC).size())
                .put("batteries", feeder.idsOf(Device.Type.BATTERY).size())
                .put("chargers", feeder.idsOf(Device.Type.EV).size())
                .put("voltage", new JsonObject().put("min", band.minPu()).put("max", band.maxPu()))
                .put("ratings", feeder.rules().enforceRatings() ? "enforce" : "ignore")
                .put("fairness", feeder.rules().fairness())
                .put("interval_minutes", feeder.rules().interval().toMinutes())
                .put("timezone", Times.name(feeder.site().timezone()))
                .put(
                        "location",
                        place == null
                                ? null
                                : new JsonObject()
                                        .put("latitude", place.latitudeDeg())
                                        .put("longitude", place.longitudeDeg()));
    }

    TextTable table() {
        VoltageLimits limits = feeder.rules().voltage();
        boolean uniform = limits.byBus().values().stream().allMatch(limits.general()::equals);
        Feeder.Location place = feeder.site().location();
        return new TextTable()
                .row("Feeder", feeder.id())
                .row(
                        "Files",
                        Names.list(loaded.files().stream().map(TextFile::nameOf).toList()))
                .row(
                        "Buses",
                        network.buses().size() + (network.balanced() ? ", balanced" : ", with " + nodes + " nodes"))
                .row(
                        "Voltage bases",
                        Names.list(basesKv.stream().map(kv -> kv + " kV").toList()))
                .row(
                        "Elements",
                        elements.entrySet().stream()
                                .map(count -> count.getValue() + " " + count.getKey())
                                .collect(Collectors.joining(", ")))
                .row("Controls", network.controls().size())
                .row(
                        "Loads",
                        network.loads().size() + ", of " + TextTable.fixed(loadKw, 1) + " kW and "
                                + TextTable.fixed(loadKvar, 1) + " kvar")
                .row("Generators", network.generators().size())
                .row("Inverters", inverters.size() + ", of " + TextTable.fixed(inverterKva, 1) + " kVA")
                .row("SVCs", feeder.idsOf(Device.Type.SVC).size())
                .row("Other devices", otherDevices())
                .row(
                        "Voltage limits",
                        CsvOutput.number(limits.general().minPu(), 4) + " to "
                                + CsvOutput.number(limits.general().maxPu(), 4) + " pu"
                                + (uniform ? "" : " at most buses"))
                .row("Ratings", feeder.rules().enforceRatings() ? "enforce" : "ignore")
                .row("Fairness", Names.word(feeder.rules().fairness()))
                .row("Interval", feeder.rules().interval().toMinutes() + " minutes")
                .row("Time zone", Times.name(feeder.site().timezone()))
                .row("Location", place == null ? "none" : place.latitudeDeg() + ", " + place.longitudeDeg());
    }

    private String otherDevices() {
        String counts = EnumSet.complementOf(EnumSet.of(Device.Type.PV, Device.Type.SVC)).stream()
                .filter(type -> !feeder.idsOf(type).isEmpty())
                .map(type -> feeder.idsOf(type).size() + " " + type.label())
                .collect(Collectors.joining(", "));
        return counts.isEmpty() ? "none" : counts;
    }
}
