package org.feedertwin.format.feeder;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.format.TextFile;
import org.feedertwin.format.json.JsonNetworks;
import org.feedertwin.format.matpower.MatpowerReader;
import org.feedertwin.format.opendss.OpenDssReader;
import org.feedertwin.format.table.YamlMap;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Generator;
import org.feedertwin.network.VoltageLimits;
import org.jspecify.annotations.Nullable;

/** Loads a feeder from a {@code feeder.yaml}, a bare network file, or the name of a bundled one. */
public final class FeederLoader {
    public static final String FILE_NAME = "feeder.yaml";

    private static final String DAYS = "days.csv";
    private static final double MIN_KV = 0.01;
    private static final double MAX_KV = 1500;
    private static final int LONGEST_ID = 200;
    private static final List<String> KEYS = List.of(
            "id",
            "network",
            "base_kv",
            "nominal_volts",
            "devices",
            "voltage",
            "ratings",
            "fairness",
            "interval_minutes",
            "timezone",
            "location",
            "commanded",
            "operations_per_day",
            "operation_kwh");

    private FeederLoader() {}

    /** The names that {@link #locate} knows, in alphabetical order. */
    public static List<String> bundledNames() {
        return List.copyOf(BundledFeeders.all().keySet());
    }

    /** The file that FEEDER stands for on a command line: itself, a folder's {@code feeder.yaml}, or a bundled one. */
    public static Path locate(String feeder) {
        Path path;
        try {
            path = Path.of(feeder);
        } catch (InvalidPathException e) {
            throw new InputException(Names.quote(feeder) + " is not a path");
        }
        if (Files.isRegularFile(path.resolve(FILE_NAME))) {
            return path.resolve(FILE_NAME);
        }
        if (Files.isRegularFile(path) || feeder.contains("/") || feeder.contains(".")) {
            return path;
        }
        Path bundled = BundledFeeders.all().get(Names.normal(feeder));
        if (bundled == null && !Files.exists(path)) {
            throw new InputException(Names.quote(feeder) + " is neither a file nor a bundled feeder ("
                    + String.join(", ", bundledNames()) + ")" + Names.didYouMean(feeder, bundledNames()));
        }
        return bundled == null ? path : bundled;
    }

    public static LoadedFeeder load(String feeder) {
        return load(locate(feeder), null);
    }

    public static LoadedFeeder load(Path file) {
        return load(file, null);
    }

    /** @param baseKv the line-to-line voltage of a bare branch table */
    public static LoadedFeeder load(Path file, @Nullable Double baseKv) {
        return load(file, baseKv, true);
    }

    /** The feeder as if its regulators and capacitors had never had controls, even while its script ran. */
    public static LoadedFeeder loadWithoutControls(Path file, @Nullable Double baseKv) {
        return load(file, baseKv, false);
    }

    private static LoadedFeeder load(Path file, @Nullable Double baseKv, boolean controls) {
        if (Files.isDirectory(file)) {
            throw new InputException(file, "this folder has no " + FILE_NAME + "; name the feeder or network file");
        }
        boolean yaml = hasExtension(file, ".yaml") || hasExtension(file, ".yml");
        if (baseKv != null && !hasExtension(file, ".csv")) {
            throw new InputException(
                    file, "--base-kv is for a bare branch table only" + (yaml ? "; write base_kv in this file" : ""));
        }
        if (baseKv != null && !(baseKv >= MIN_KV && baseKv <= MAX_KV)) {
            throw new InputException("--base-kv is " + baseKv + ", but must be in kV, from 0.01 to 1500");
        }
        return yaml ? described(file, controls) : bare(file, network(file, baseKv, controls));
    }

    private static LoadedFeeder bare(Path file, NetworkFile network) {
        Feeder feeder = Feeder.of(folderName(file), network.network(), network.devices())
                .withRules(Feeder.Rules.DEFAULT.withVoltage(ownLimits(network)));
        return new LoadedFeeder(feeder, network.notes(), network.files(), network.profiles(), null);
    }

    private static LoadedFeeder described(Path file, boolean controls) {
        YamlMap yaml = YamlMap.read(file, KEYS);
        String id = yaml.has("id") ? Names.normal(yaml.text("id")) : folderName(file);
        if (id.length() > LONGEST_ID || id.chars().anyMatch(Character::isISOControl)) {
            throw yaml.error("id", "id must be one line of at most " + LONGEST_ID + " characters");
        }
        Feeder.Site site = FeederKeys.site(yaml);
        Path networkPath = existing(yaml, "network");
        if (hasExtension(networkPath, ".csv") != yaml.has("base_kv")) {
            throw yaml.has("base_kv")
                    ? yaml.error("base_kv", "base_kv is for branch tables only; this network states its own voltages")
                    : yaml.error("network", "a branch table needs base_kv, its line-to-line voltage in kV");
        }
        Double baseKv = yaml.has("base_kv") ? yaml.number("base_kv", MIN_KV, MAX_KV) : null;
        NetworkFile network = VoltageKeys.atNominal(yaml, network(networkPath, baseKv, controls));
        List<String> notes = new ArrayList<>(network.notes());
        List<Path> files = new ArrayList<>(List.of(file));
        files.addAll(network.files());
        List<Device> devices = network.devices();
        if (yaml.has("devices")) {
            Path table = existing(yaml, "devices");
            files.add(table);
            devices = DeviceTable.read(table, network, notes);
            List<Generator> stated = network.network().generators();
            // OpenDSS's Storage is read as a generator, and so are the inverters of the JSON formats.
            network = network.withoutGeneratorsOf(devices.stream()
                    .filter(device -> device.type() == Device.Type.BATTERY || hasExtension(networkPath, ".json"))
                    .toList());
            for (Generator unit :
                    stated.size() == network.network().generators().size() ? List.<Generator>of() : stated) {
                if (!network.network().generators().contains(unit)) {
                    notes.add("The device " + unit.name() + " of " + TextFile.nameOf(table)
                            + " replaces the network file's element of that name.");
                }
            }
        }
        Feeder feeder = new Feeder(
                id,
                network.network(),
                devices,
                FeederKeys.rules(yaml, VoltageKeys.limits(yaml, ownLimits(network), network.network()))
                        .commanding(FeederKeys.commanded(yaml, network.network(), devices)),
                site);
        Path days = file.resolveSibling(DAYS);
        return new LoadedFeeder(feeder, notes, files, network.profiles(), Files.isRegularFile(days) ? days : null);
    }

    private static NetworkFile network(Path file, @Nullable Double baseKv, boolean controls) {
        try {
            return read(file, baseKv, controls);
        } catch (OutOfMemoryError e) {
            // All that was read is let go with the error, so there is room to say so.
            throw new InputException(file, "reading it takes " + InputException.outOfMemory());
        }
    }

    private static NetworkFile read(Path file, @Nullable Double baseKv, boolean controls) {
        if (hasExtension(file, ".csv")) {
            return BranchTable.read(file, baseKv);
        }
        if (hasExtension(file, ".json")) {
            return JsonNetworks.read(file);
        }
        if (hasExtension(file, ".m")) {
            return MatpowerReader.read(file);
        }
        return controls ? OpenDssReader.read(file) : OpenDssReader.readWithoutControls(file);
    }

    private static VoltageLimits ownLimits(NetworkFile network) {
        return Objects.requireNonNullElse(network.limits(), VoltageLimits.DEFAULT);
    }

    private static Path existing(YamlMap yaml, String key) {
        Path path = yaml.path(key);
        if (!Files.exists(path)) {
            throw yaml.error(
                    key,
                    key + ": "
                            + TextFile.unreadable(path, new NoSuchFileException(path.toString()))
                                    .getMessage());
        }
        return path;
    }

    private static String folderName(Path file) {
        Path folder = file.toAbsolutePath().normalize().getParent();
        String name = folder == null ? "" : Names.normal(TextFile.nameOf(folder));
        return name.isEmpty() ? "feeder" : name;
    }

    static boolean hasExtension(Path file, String extension) {
        return Names.normal(TextFile.nameOf(file)).endsWith(extension);
    }
}
