package org.feedertwin.format;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.format.feeder.FeederCheck;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.recording.LoadedRecording;
import org.feedertwin.format.recording.RecordingOptions;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.testing.TextFiles;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever is done to a file, reading it gives finite values or a message that names a file. */
class MutatedFilesTest {
    private static final String HALF_HOURS = IntStream.rangeClosed(1, 48)
            .mapToObj(k -> LocalTime.MIDNIGHT.plusMinutes(30L * k).toString())
            .collect(Collectors.joining(","));
    private static final Map<String, String> FILES = Map.ofEntries(
            Map.entry(
                    "feeder.yaml",
                    "id: f\nnetwork: net.csv\nbase_kv: 11\ndevices: devices.csv\nvoltage: {min: 0.9, max: 1.1}\n"
                            + "interval_minutes: 30\ntimezone: Australia/Sydney\nlocation:\n  latitude: -33\n  longitude: 151\n"),
            Map.entry("net.csv", "from_bus,to_bus,r_ohm,x_ohm,p_kw,q_kvar\n1,2,0.1,0.2,100,60\n2,3,0.5,0.25,90,40\n"),
            Map.entry(
                    "devices.csv",
                    "id,type,bus,phases,kva,kvar,fallback_kw\npv,pv,3,abc,50,20,5\nsvc,svc,2,abc,30,30,\nr*,pv,load.*,,5,2,\n"),
            Map.entry(
                    "long.csv",
                    "time,device,p_kw,q_kvar\n2012-01-01T12:00:00+11:00,2,1.5,0.5\n2012-01-01T12:05:00+11:00,2,2,\n2012-01-01T12:00Z,pv,3,\n"),
            Map.entry(
                    "wide.csv",
                    "Date;Time;2 (kWh);pv\n07.04.2013;1:30;1,5;0\n07.04.2013;2:00;2;0\n07.04.2013;2:00;3;\n07.04.2013;3:00;4;1\n"),
            Map.entry("curve.csv", "period,p_pu,q_pu\n1,0.5,0.4\n2,1,0.9\n"),
            Map.entry(
                    "ausgrid.csv",
                    "Customer,Consumption Category,date," + HALF_HOURS + "\n1,GC,7/10/2012" + ",0".repeat(48) + "\n"),
            Map.entry(
                    "nem12.csv",
                    "100,NEM12,1,A,B\n200,1,E1,1,E1,,,kWh,60,\n300,20240101" + ",1".repeat(24)
                            + ",V,,,20240102000000\n400,1,9,N\n900\n"),
            Map.entry("map.csv", "meter,channel,device,scale,base_kw\n1,,load.*,2,50\n"),
            Map.entry(
                    "setpoints.json",
                    "{\"status\": \"optimal\", \"setpoints\": [{\"device\": \"pv\", \"p_kw\": 1, \"q_kvar\": -2.5}]}"),
            Map.entry(
                    "net-meter.csv",
                    "Date,End Time,meter,import,export,unit\n13/1/2024,23:00,2,1,0,kWh\n13/1/2024,23:30,2,0,2,kWh\nTotal,,,1,2\n"),
            Map.entry(
                    "plant.yaml",
                    "seed: 3\nlost_messages_pct: 5\ndisobedient_devices: [pv]\noutages:\n  - {start: \"10:00\", hours: 6}\n  - {start: 2024-01-13T10:00, hours: 1}\n"));
    private static final List<String> INSERTS = List.of(
            ",",
            ";",
            "\"",
            "\n",
            "\t",
            " ",
            ":",
            "-",
            ".",
            "0",
            "9",
            "1e308",
            "99999999999999999999",
            "NaN",
            "\0",
            "é",
            "*",
            "%s",
            "[",
            "{",
            "&a ",
            "!!",
            "\\",
            "/",
            "#",
            "\uFEFF",
            "24:00",
            "+18:00",
            "\u0663");

    @TempDir
    Path folder;

    static Stream<String> names() {
        return FILES.keySet().stream().sorted();
    }

    @ParameterizedTest
    @MethodSource("names")
    @Timeout(300)
    void aMutatedFileIsReadOrRefused(String name) {
        mutate(name, 300);
    }

    @Tag("long")
    @ParameterizedTest
    @MethodSource("names")
    void manyMore(String name) {
        mutate(name, 20_000);
    }

    private void mutate(String name, int rounds) {
        FILES.forEach((file, text) -> TextFiles.write(folder, file, text));
        Feeder feeder = FeederLoader.load(folder.resolve("feeder.yaml")).feeder();
        read(name, feeder);
        int refused = 0;
        for (int seed = 0; seed < rounds; seed++) {
            String text = mutated(FILES.get(name), new SplittableRandom(seed));
            TextFiles.write(folder, name, text);
            try {
                read(name, feeder);
            } catch (InputException e) {
                assertThat(e.getMessage())
                        .as(text)
                        .startsWith(folder.toString())
                        .doesNotContain("Exception", "\n");
                refused++;
            } catch (RuntimeException e) {
                throw new AssertionError("seed " + seed + ":\n" + text, e);
            }
        }
        assertThat(refused).isStrictlyBetween(0, rounds);
    }

    private void read(String name, Feeder feeder) {
        switch (name) {
            case "feeder.yaml", "net.csv", "devices.csv" ->
                FeederCheck.all(new PowerFlow(
                        FeederLoader.load(folder.resolve("feeder.yaml")).feeder()));
            case "plant.yaml" -> PlantFile.read(folder.resolve(name), feeder);
            case "setpoints.json" ->
                SetpointsFile.read(folder.resolve(name), feeder, Conditions.stated(feeder), new ArrayList<>());
            default -> {
                boolean mapped = Set.of("ausgrid.csv", "nem12.csv", "map.csv").contains(name);
                var options = new RecordingOptions(
                        mapped ? folder.resolve("map.csv") : null, null, null, null, null, null, Duration.ZERO);
                LoadedRecording recording =
                        Recordings.read(folder.resolve(name.equals("map.csv") ? "nem12.csv" : name), feeder, options);
                assertThat(recording
                                .intervals()
                                .filter(interval ->
                                        Double.isFinite(interval.conditions().loadKw(0)))
                                .count())
                        .isEqualTo(recording.count());
            }
        }
    }

    private static String mutated(String original, SplittableRandom random) {
        var text = new StringBuilder(original);
        for (int edits = 1 + random.nextInt(3); edits > 0 && !text.isEmpty(); edits--) {
            int from = random.nextInt(text.length());
            int to = Math.min(text.length(), from + 1 + random.nextInt(random.nextBoolean() ? 2 : 40));
            String insert = INSERTS.get(random.nextInt(INSERTS.size()));
            switch (random.nextInt(5)) {
                case 0 -> text.delete(from, to);
                case 1 -> text.insert(from, insert);
                case 2 -> text.replace(from, from + 1, insert);
                case 3 -> text.insert(random.nextInt(text.length()), text.substring(from, to));
                default -> text.setLength(random.nextInt(4) == 0 ? from : text.length());
            }
        }
        return text.toString();
    }
}
