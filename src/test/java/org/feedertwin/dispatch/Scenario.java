package org.feedertwin.dispatch;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Load;
import org.feedertwin.network.Recording;
import org.feedertwin.testing.Prerequisites;

/** A feeder of the reference data, with its readings at noon. */
record Scenario(Feeder feeder, Conditions noon) {
    static Scenario load(String file) {
        Path path = Prerequisites.shared("scenarios/" + file);
        Feeder feeder = FeederLoader.load(path).feeder();
        try (Stream<Recording.Interval> intervals =
                Recordings.read(path.resolveSibling("noon.csv"), feeder).intervals()) {
            return new Scenario(feeder, intervals.findFirst().orElseThrow().conditions());
        }
    }

    /** A public circuit at its own load, with one inverter that sets a random fleet's size at three times that load. */
    static Scenario ofCircuit(String name) throws IOException {
        Path folder = Prerequisites.shared("opendss/" + name);
        String master = new ObjectMapper()
                .readTree(folder.resolve("expected-summary.json").toFile())
                .get("master_file")
                .asText();
        Feeder bare = FeederLoader.load(folder.resolve(master)).feeder();
        List<Load> loads = bare.network().loads();
        Device all = Device.pv(
                "all",
                loads.get(0).connection(),
                3 * loads.stream().mapToDouble(Load::kw).sum(),
                0);
        Feeder feeder = bare.withDevices(List.of(all));
        return new Scenario(feeder, Conditions.stated(feeder));
    }

    /** Inverters of random sizes and capabilities at a random share of the loads, under random load and sun. */
    Scenario withRandomFleet(long seed) {
        Random random = new Random(seed);
        List<Load> loads = feeder.network().loads();
        double share = 0.15 + 0.85 * random.nextDouble();
        double meanKva = feeder.devices().stream().mapToDouble(Device::kva).sum()
                * (0.4 + random.nextDouble())
                / (share * loads.size());
        double reactiveShare = List.of(0.0, 0.2, 0.44, 1.0).get(random.nextInt(4));
        List<Device> fleet = new ArrayList<>();
        for (Load load : loads) {
            if (random.nextDouble() < share) {
                double kva = meanKva * (0.2 + 1.6 * random.nextDouble());
                fleet.add(Device.pv("pv" + fleet.size(), load.connection(), kva, reactiveShare * kva));
            }
        }
        Feeder changed = feeder.withDevices(fleet);
        Conditions.Builder conditions = Conditions.builder(changed);
        double loading = 0.1 + 0.7 * random.nextDouble();
        for (int k = 0; k < loads.size(); k++) {
            conditions.load(k, noon.loadKw(k) * loading * (0.5 + random.nextDouble()));
        }
        for (int d = 0; d < fleet.size(); d++) {
            conditions.available(d, fleet.get(d).kva() * (0.7 + 0.35 * random.nextDouble()));
        }
        return new Scenario(changed, conditions.build());
    }
}
