package org.feedertwin.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Node;

/**
 * A synthetic 11 kV feeder of any size, at a sunny noon. Its kiosks stand in a random tree, and each supplies two streets
 * of 25 single-phase homes, four in five with an inverter. The far ends of the streets overvolt when left alone.
 */
final class GeneratedFeeder {
    private static final int STREETS = 2;
    private static final int HOMES_A_STREET = 25;
    private static final double INVERTER_SHARE = 0.8;

    private final Random random = new Random(1);
    private final List<String> script = new ArrayList<>();
    private final List<String> devices = new ArrayList<>(List.of("id,type,bus,phases,kva,kvar"));

    private GeneratedFeeder(int customers) {
        int kiosks = customers / (STREETS * HOMES_A_STREET);
        script.add("Set DefaultBaseFrequency=50");
        // The grid grows with the feeder, so that the voltage rises alike at every size.
        add("New Circuit.generated bus1=mv0 basekv=11 pu=1.02 mvasc3=%d mvasc1=%d", 10 * kiosks, 8 * kiosks);
        add(
                "New Linecode.trunk nphases=3 r1=%f x1=%f r0=%f x0=%f c1=0 c0=0 units=km",
                4.0 / kiosks, 4.0 / kiosks, 12.0 / kiosks, 12.0 / kiosks);
        script.add("New Linecode.street nphases=3 r1=0.3 x1=0.075 r0=1.2 x0=0.3 c1=0 c0=0 units=km");
        script.add("New Linecode.service nphases=1 r1=2.7 x1=0.17 r0=2.7 x0=0.17 c1=0 c0=0 units=km");
        for (int kiosk = 1; kiosk <= kiosks; kiosk++) {
            add(
                    "New Line.mv%d bus1=mv%d bus2=mv%1$d linecode=trunk length=300 units=m",
                    kiosk, random.nextInt(kiosk / 2, kiosk));
            add(
                    "New Transformer.k%d phases=3 windings=2 buses=[mv%1$d k%1$d] conns=[delta wye] kvs=[11 0.415] kvas=[315 315] xhl=4 %%rs=[0.55 0.55]",
                    kiosk);
            for (int street = 1; street <= STREETS; street++) {
                addStreet("k" + kiosk, "k" + kiosk + "s" + street);
            }
        }
        script.add("Set VoltageBases=[11 0.415]");
        script.add("CalcVoltageBases");
    }

    private void addStreet(String kiosk, String street) {
        String before = kiosk;
        for (int home = 1; home <= HOMES_A_STREET; home++) {
            String pole = street + "p" + home;
            int phase = 1 + random.nextInt(3);
            add(
                    "New Line.%s bus1=%s bus2=%1$s linecode=street length=%d units=m",
                    pole, before, random.nextInt(12, 24));
            add("New Line.%sh bus1=%1$s.%d bus2=%1$sh.%2$d phases=1 linecode=service length=20 units=m", pole, phase);
            add(
                    "New Load.%s bus1=%1$sh.%d phases=1 kv=0.24 kw=%.2f pf=0.95 vminpu=0.8 vmaxpu=1.2",
                    pole, phase, random.nextDouble(0.2, 1));
            if (random.nextDouble() < INVERTER_SHARE) {
                devices.add("pv-" + pole + ",pv," + pole + "h," + Node.letter(phase) + ",5,2.2");
            }
            before = pole;
        }
    }

    private void add(String format, Object... values) {
        script.add(String.format(Locale.ROOT, format, values));
    }

    /** Writes the feeder's files, and returns its feeder.yaml. */
    static Path write(int customers) throws IOException {
        GeneratedFeeder feeder = new GeneratedFeeder(customers);
        Path folder = Files.createDirectories(Path.of("target", "benchmark-data", "customers-" + customers));
        Files.write(folder.resolve("network.dss"), feeder.script);
        Files.write(folder.resolve("devices.csv"), feeder.devices);
        return Files.write(
                folder.resolve("feeder.yaml"),
                List.of("network: network.dss", "devices: devices.csv", "voltage: {min: 0.94, max: 1.06}"));
    }

    static Conditions noon(Feeder feeder) {
        Conditions.Builder noon = Conditions.builder(feeder);
        IntStream.range(0, feeder.devices().size()).forEach(device -> noon.available(device, 4.6));
        return noon.build();
    }
}
