package org.feedertwin.cli.feeder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedertwin.format.PlantFile;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Feeder;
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
