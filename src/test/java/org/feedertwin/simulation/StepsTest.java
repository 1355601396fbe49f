package org.feedertwin.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.Plant;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.Feeders;
import org.feedertwin.testing.TextFiles;
import org.feedertwin.twin.message.Command;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A recording that is finer than the interval. */
class StepsTest {

    private static final String NETWORK = """
            New Circuit.c basekv=0.4 pu=1.02 bus1=s mvasc3=1e6 mvasc1=1e6
            New Line.weak bus1=s.1 bus2=h.1 phases=1 r1=0.5 x1=0.001 r0=0.5 x0=0.001 c1=0 c0=0 length=1 normamps=15
            New Load.home bus1=h.1 phases=1 kv=0.23 kw=1 pf=1
            New PVSystem.roof bus1=h.1 phases=1 kv=0.23 kva=10 pmpp=10
            """;

    @TempDir
    Path folder;

    /** An hour in which the roof gives 10 kW for the first four minutes, and nothing after. */
    private CommandRun replay(IntFunction<String> source, Object... more) {
        String minutes = IntStream.range(0, 60)
                .mapToObj(m -> "2025-01-01T12:%02dZ,%s,0,%d\n".formatted(m, source.apply(m), m < 4 ? 10 : 0))
                .collect(Collectors.joining());
        Stream<Object> usual = Stream.of(
                "replay",
                TextFiles.write(folder, "net.dss", NETWORK),
                TextFiles.write(folder, "hour.csv", "time,source.v_pu,home,roof\n" + minutes),
                "--json",
                "--policy",
                "none");
        return CommandRun.of(Stream.concat(usual, Stream.of(more)).toArray());
    }

    @ParameterizedTest
    @CsvSource({"1, 60, 4", "10, 6, 1", "60, 1, 0"})
    void limitsAreJudgedOnMeansOverTheWindow(int minutes, int windows, int violations) {
        double sourceVolts = 1.05 * 400 / Math.sqrt(3);
        double sunnyPu = 1.05 * (1 + Math.sqrt(1 + 4 * 0.5 * 10_000 / (sourceVolts * sourceVolts))) / 2;

        JsonNode result = replay(m -> "1.05", "--judge-minutes", minutes).json().at("/policies/none");

        assertThat(result.get("windows").asInt()).isEqualTo(windows);
        assertThat(result.get("violation_windows").asInt()).isEqualTo(violations);
        assertThat(result.get("v_max_step_pu").asDouble()).isCloseTo(sunnyPu, within(1e-4));
        assertThat(result.get("v_max_window_pu").asDouble())
                .isCloseTo(1.05 + (sunnyPu - 1.05) * Math.min(1, 4.0 / minutes), within(1e-4));
        assertThat(result.at("/loads/0/minutes_outside").asDouble()).isEqualTo(minutes == 1 ? 4 : 0);
        assertThat(result.get("heaviest_branch").asText()).isEqualTo("line.weak");
    }

    @Test
    void aSourceInVoltsAndAWindowThatDividesNoHourAreRefused() {
        assertThat(replay(m -> m == 7 ? "241" : "1").err()).contains("hour.csv:9", "source.v_pu is 241");
        assertThat(replay(m -> "1", "--judge-minutes", 7).err()).contains("divide an hour");
    }

    @Test
    void aCommandThatIsLateLeavesTheOneBeforeInForce() {
        Feeder feeder = Feeders.street(3, 8, 0);
        Instant noon = Instant.parse("2025-01-01T12:00:00Z");
        var late = new PlantSettings.Messaging(0, 0, 0, 0, Duration.ZERO, List.of(), Duration.ofSeconds(90));
        var plant = new Plant(feeder, PlantSettings.PERFECT.with(late));
        plant.accept(new Command(
                feeder.devices().get(0).id(),
                1,
                noon,
                noon.plusSeconds(2400),
                0.0,
                0,
                new Command.Fallback(6.0, 0),
                ""));
        Conditions sun = Feeders.sun(feeder, 1);

        IntervalResult result = plant.run(new Recording.Interval(noon, sun, Collections.nCopies(30, sun)))
                .result();

        assertThat(result.devices().get(0).pKw()).isCloseTo(6 * 90 / 1800.0, within(1e-9));
    }
}
