package org.feedertwin.simulation.synthetic;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.network.Feeder;

/** Makes the synthetic files under {@code simulators/}. Run it in the project's folder to write them again. */
public final class BundledFeeders {
    private static final Path FOLDER = Path.of("simulators");
    private static final double[] ROOFS_WEST_DEG = {0, 0, 0, 20, -20, 70, -70};

    private BundledFeeders() {}

    public static void main(String[] args) throws IOException {
        for (Map.Entry<Path, String> file : files().entrySet()) {
            Files.writeString(file.getKey(), file.getValue());
        }
    }

    static Map<Path, String> files() throws IOException {
        var suburb = new Suburb(new Random(7));
        Map<Path, String> files = new HashMap<>(Map.of(
                FOLDER.resolve("suburb/network.dss"),
                suburb.network(),
                FOLDER.resolve("suburb/coordinates.csv"),
                suburb.coordinates(),
                FOLDER.resolve("suburb/devices.csv"),
                suburb.devices(),
                FOLDER.resolve("suburb/days.csv"),
                suburbWeek(suburb).csv(2),
                FOLDER.resolve("clouds/devices.csv"),
                takingCurves(suburb.devices()),
                FOLDER.resolve("clouds/days.csv"),
                suburbWeek(suburb)
                        .minutesCsv(
                                2,
                                FeederLoader.load("suburb").feeder().network().statedSourcePu()),
                FOLDER.resolve("ieee33/days.csv"),
                districtDays("ieee33", 33),
                FOLDER.resolve("ieee69/days.csv"),
                districtDays("ieee69", 69)));
        files.put(FOLDER.resolve("street/devices.csv"), streetDevices(suburb));
        files.put(FOLDER.resolve("street/days.csv"), streetDays(suburb));
        files.put(FOLDER.resolve("rural/days.csv"), ruralWeek());
        return files;
    }

    private static List<String> homesWithCars(Suburb suburb) {
        return IntStream.range(0, suburb.homes().size())
                .filter(k -> k % 2 == 0)
                .mapToObj(suburb.homes()::get)
                .toList();
    }

    /** Every other home has a charger, and every sixth inverter a battery beside it. */
    private static String streetDevices(Suburb suburb) {
        var text = new StringBuilder("id,type,bus,phases,kva,kvar,accepts,site,kwh\n");
        int inverters = 0;
        for (String row : takingCurves(suburb.devices()).lines().skip(1).toList()) {
            String bus = row.split(",", -1)[2];
            boolean home = suburb.homes().contains(bus);
            text.append(row).append(',').append(home ? bus : "").append(",\n");
            if (home && inverters++ % 6 == 0) {
                text.append("battery-%s,battery,load.%s,,5,0,none,*,10\n".formatted(bus, bus));
            }
        }
        homesWithCars(suburb)
                .forEach(home -> text.append("car-%s,ev,load.%s,,7,0,import-limit,*,\n".formatted(home, home)));
        return text + "battery,battery,acacia1,abc,40,0,setpoint,,100\n";
    }

    private static String streetDays(Suburb suburb) {
        SyntheticWeek week = suburbWeek(suburb);
        homesWithCars(suburb).forEach(home -> week.car("car-" + home, 7));
        return week.csv(2).lines().limit(1 + 2 * 48).collect(Collectors.joining("\n", "", "\n"));
    }

    private static String ruralWeek() {
        Feeder feeder = FeederLoader.load(FOLDER.resolve("rural/feeder.yaml")).feeder();
        var week = new SyntheticWeek(
                new Random(22),
                LocalDate.of(2025, 11, 3).atStartOfDay(feeder.site().timezone()),
                feeder.site().location());
        feeder.network().loads().forEach(load -> week.district(load.name(), load.kw()));
        feeder.devices().forEach(device -> week.solar(device.id(), device.kva(), 0));
        return week.csv(1);
    }

    private static String takingCurves(String devices) {
        return devices.lines()
                .map(row -> row
                        + (row.startsWith("id,")
                                ? ",accepts"
                                : row.startsWith("svc,") ? ",reactive curves" : ",limit reactive curves")
                        + "\n")
                .collect(Collectors.joining());
    }

    private static SyntheticWeek suburbWeek(Suburb suburb) {
        var random = new Random(11);
        var week = new SyntheticWeek(
                random,
                LocalDate.of(2025, 11, 3).atStartOfDay(ZoneId.of("Australia/Adelaide")),
                new Feeder.Location(-34.9, 138.6));
        suburb.homes().forEach(week::home);
        week.school("school", 22);
        suburb.inverterKva()
                .forEach((id, kva) -> week.solar(id, kva, ROOFS_WEST_DEG[random.nextInt(ROOFS_WEST_DEG.length)]));
        return week;
    }

    private static String districtDays(String feeder, long seed) throws IOException {
        var week = new SyntheticWeek(
                new Random(seed),
                LocalDate.of(2025, 5, 5).atStartOfDay(ZoneId.of("America/Los_Angeles")),
                new Feeder.Location(36.7, -119.8));
        for (String[] branch : rows(FOLDER.resolve(feeder + "/branches.csv"))) {
            if (Double.parseDouble(branch[4]) > 0) {
                week.district(branch[1], Double.parseDouble(branch[4]));
            }
        }
        for (String[] device : rows(FOLDER.resolve(feeder + "/devices.csv"))) {
            if (device[1].equals("pv")) {
                week.solar(device[0], Double.parseDouble(device[4]), 0);
            }
        }
        return week.csv(1);
    }

    private static List<String[]> rows(Path file) throws IOException {
        return Files.readAllLines(file).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .toList();
    }
}
