package org.feedertwin.cli.feeder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedertwin.format.PlantFile;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Line;
import org.feedertwin.network.Load;
import org.feedertwin.network.Node;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.plant.Circuit;
import org.feedertwin.simulation.plant.Plant;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.testing.TextFiles;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Audits of what a plant's noisy meters reported, against the faults that the plant was given. */
class AuditCommandTest {
    private static final String NOISE = "voltage_noise_pct: 0.2\npower_noise_pct: 1\n";

    @TempDir
    Path folder;

    private record Measured(Path file, Map<String, String> wrongPhases) {}

    private Measured measure(
            LoadedFeeder loaded,
            Recording recording,
            int intervals,
            String faults,
            UnaryOperator<Reading.Power> meter) {
        Feeder feeder = loaded.feeder();
        PlantSettings settings = PlantFile.read(TextFiles.write(folder, "plant.yaml", NOISE + faults), feeder);
        var plant = new Plant(feeder, settings);
        var text = new StringBuilder("time,device,p_kw,q_kvar,v_volts\n");
        try (Stream<Recording.Interval> all = recording.intervals()) {
            all.limit(intervals)
                    .flatMap(interval -> plant.run(interval).deliveries().stream())
                    .map(delivery -> meter.apply((Reading.Power) delivery.reading()))
                    .forEach(power -> text.append(power.start() + "," + power.device() + "," + power.pKw() + ","
                            + power.qKvar() + "," + power.vVolts() + "\n"));
        }
        List<Load> truly =
                new Circuit(feeder, settings).powerFlow().feeder().network().loads();
        Map<String, String> wrong = truly.stream()
                .filter(load -> !feeder.network().loads().contains(load))
                .collect(Collectors.toMap(
                        Load::name,
                        load -> ""
                                + Node.letter(load.connection().pairs().get(0).from())));
        return new Measured(TextFiles.write(folder, "measured.csv", text.toString()), wrong);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            power_scale: -1   | -1.0
            power_scale: 0.1  | 10
            state: stuck      | one value, stuck
            shift_minutes: 60 | 60 minutes ahead
            """)
    void namesAFaultyMeterAndNothingElse(String fault, String expected) {
        String home =
                FeederLoader.load("suburb").feeder().network().loads().get(40).name();

        JsonNode audit = CommandRun.of(
                        "audit",
                        "suburb",
                        suburb("meter_faults: [{meters: [" + home + "], " + fault + "}]", power -> power).file,
                        "--json")
                .json();

        assertThat(audit.get("findings")).as(audit.toString()).hasSize(1);
        String found = found(audit, "meter-error").get("load." + home);
        if (expected.matches("[-.\\d]+")) {
            assertThat(Double.parseDouble(found)).isCloseTo(Double.parseDouble(expected), withinPercentage(20));
        } else {
            assertThat(found).isEqualTo(expected);
        }
    }

    @Test
    void findsThePlantsWrongTapAndHiddenArray() {
        JsonNode audit = CommandRun.of(
                        "audit",
                        "suburb",
                        suburb("source_offset_pu: -0.025\nunregistered_pv_homes: 1", power -> power).file,
                        "--json")
                .json();

        assertThat(audit.get("findings")).as(audit.toString()).hasSize(2);
        assertThat(found(audit, "unregistered-pv")).hasSize(1);
        assertThat(found(audit, "source-voltage").values())
                .singleElement()
                .satisfies(found -> assertThat(Double.parseDouble(found)).isCloseTo(0.975, within(0.002)));
    }

    /** The plant is the bundled suburb as it is, and the audit is given a file that has a home's phase, a cable and an inverter wrong. */
    @Test
    void findsASectionAndUnregisteredPvAndItsCorrectionsLoad() throws IOException {
        Feeder real = FeederLoader.load("suburb").feeder();
        Device hidden = real.devices().get(20);
        Line cable = real.network().elements().stream()
                .filter(Line.class::isInstance)
                .map(Line.class::cast)
                .filter(line -> line.to().bus().equals("quandong2"))
                .findFirst()
                .orElseThrow();
        Path file = suburb("", power -> power).file;
        Files.write(
                file,
                Files.readAllLines(file).stream()
                        .filter(row -> !row.contains("," + hidden.id() + ","))
                        .toList());
        Path copy = Files.createDirectories(folder.resolve("records"));
        try (Stream<Path> files = Files.list(Path.of("simulators", "suburb"))) {
            for (Path each : files.toList()) {
                Files.copy(each, copy.resolve(each.getFileName()));
            }
        }
        Files.write(
                copy.resolve("devices.csv"),
                Files.readAllLines(copy.resolve("devices.csv")).stream()
                        .filter(row -> !row.startsWith(hidden.id() + ","))
                        .toList());
        Path master = copy.resolve(FeederLoader.load(copy.toString()).files().stream()
                .filter(each -> each.toString().endsWith(".dss"))
                .findFirst()
                .orElseThrow()
                .getFileName());
        Files.writeString(
                master,
                "\nEdit " + cable.qualifiedName() + " length=" + cable.lengthKm() / 3 + " units=km\n",
                StandardOpenOption.APPEND);

        JsonNode audit = CommandRun.of("audit", copy, file, "--json", "--out", folder.resolve("out"))
                .json();

        assertThat(audit.get("findings")).as(audit.toString()).hasSize(2);
        assertThat(found(audit, "unregistered-pv"))
                .containsOnlyKeys("load."
                        + real.network().loads().stream()
                                .filter(load -> load.connection().equals(hidden.connection()))
                                .findFirst()
                                .orElseThrow()
                                .name());
        assertThat(Double.parseDouble(found(audit, "impedance").get(cable.qualifiedName())))
                .isCloseTo(3, within(0.5));
        assertThat(folder.resolve("out/audit.html")).content().contains(cable.qualifiedName(), "<path class=\"after\"");
        Files.writeString(
                master, "Redirect " + folder.resolve("out/corrections.dss") + "\n", StandardOpenOption.APPEND);
        assertThat(found(CommandRun.of("audit", copy, file, "--json").json(), "impedance"))
                .isEmpty();
    }

    @Test
    void withFewMetersItSaysWhatItCannotTell() {
        JsonNode audit = CommandRun.of(
                        "audit", "suburb", suburb("unmetered_loads_pct: 70", power -> power).file, "--json")
                .json();

        assertThat(audit.get("findings")).isEmpty();
        assertThat(audit.get("unsettled").toString()).contains("are not checked", "56 more have no meter");
    }

    private Measured suburb(String faults, UnaryOperator<Reading.Power> meter) {
        LoadedFeeder loaded = FeederLoader.load("suburb");
        return measure(loaded, Recordings.own(loaded).recording(), 96, faults, meter);
    }

    private static Map<String, String> found(JsonNode audit, String kind) {
        return audit.get("findings")
                .valueStream()
                .filter(finding -> finding.get("kind").asText().equals(kind))
                .collect(Collectors.toMap(
                        finding -> finding.get("element").asText(),
                        finding -> finding.get("found").asText()));
    }

    @Test
    void aCorrectModelHasNoFindingAndAnErrorAsLargeAsTheNoise() {
        JsonNode audit = CommandRun.of("audit", "suburb", suburb("", power -> power).file, "--json")
                .json();

        assertThat(audit.get("findings")).isEmpty();
        assertThat(audit.get("voltage_error_pu").asDouble()).isCloseTo(0.002, within(0.0003));
    }

    @Test
    void findsImpedancesAndAMeterOnAWrongScale() {
        String home =
                FeederLoader.load("suburb").feeder().network().loads().get(40).name();
        Measured measured = suburb(
                "impedance_error_pct: 20",
                power -> !power.device().equals(home)
                        ? power
                        : new Reading.Power(
                                home,
                                power.start(),
                                null,
                                100 * power.pKw(),
                                power.qKvar(),
                                power.vVolts(),
                                List.of(),
                                null));

        CommandRun run = CommandRun.of("audit", "suburb", measured.file, "--json", "--out", folder.resolve("out"));

        assertThat(Double.parseDouble(found(run.json(), "impedance").get("suburb")))
                .isCloseTo(1.2, within(0.03));
        assertThat(found(run.json(), "meter-error")).containsOnlyKeys("load." + home);
        assertThat(folder.resolve("out/findings.csv")).content().contains("meter-error,load." + home);
    }

    @ParameterizedTest
    @CsvSource({"8, 1", "0, 2"})
    void findsTheHomesOnAWrongPhaseAndAccusesNoOther(int homes, int seed) {
        Path file = Prerequisites.shared("scenarios/european-lv-minutes/feeder.yaml");
        LoadedFeeder loaded = FeederLoader.load(file.toString());
        Recording week = Recordings.read(file.resolveSibling("week.csv"), loaded.feeder())
                .recording();
        Measured measured =
                measure(loaded, week, 336, "wrong_phase_homes: " + homes + "\nseed: " + seed, power -> power);

        JsonNode audit = CommandRun.of("audit", file, measured.file, "--json").json();

        System.out.println(homes + " homes on a wrong phase: " + audit);
        assertThat(measured.wrongPhases).hasSize(homes).containsAllEntriesOf(found(audit, "wrong-phase"));
        assertThat(found(audit, "wrong-phase"))
                .hasSizeGreaterThanOrEqualTo(homes - 1)
                .hasSize(audit.get("findings").size());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                time,device,p_kw;2025-11-03T12:00,pv1,1 | v_volts
                time,device,p_kw,v_volts;2025-11-03T12:00,nobody,1,240 | measured.csv:2: 'nobody' is not one load
                time,device,p_kw,v_volts;noon,pv1,1,240 | is not a date and time
                time,device,p_kw,v_volts;2025-11-03T12:00,pv1,1, | no row has a voltage
                time,device,p_kw,v_volts;2025-11-03T12:00,pv1,1,240;2025-11-03T12:00,PV1,2,240 | already has a reading for this time, on line 2
                """)
    void badMeasurementsAreNamed(String rows, String message) {
        String inverter = FeederLoader.load("suburb").feeder().devices().get(0).id();
        Path file =
                TextFiles.write(folder, "measured.csv", rows.replace(';', '\n').replaceAll("(?i)pv1", inverter));

        CommandRun run = CommandRun.of("audit", "suburb", file);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(message);
    }
}
