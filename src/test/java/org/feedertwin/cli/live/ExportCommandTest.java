package org.feedertwin.cli.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedertwin.testing.TwoHomes.FEEDER;
import static org.feedertwin.testing.TwoHomes.start;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.feedertwin.service.host.Checkpoint;
import org.feedertwin.service.host.JournalEntry;
import org.feedertwin.service.mqtt.EmbeddedBroker;
import org.feedertwin.service.store.Store;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.RunningNode;
import org.feedertwin.testing.Simulations;
import org.feedertwin.testing.TwoHomes;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExportCommandTest {
    private static final String HEADER = "time,device,p_kw,q_kvar,v_volts,produced_kw,estimated";

    @TempDir
    Path data;

    private CommandRun export(Object... more) {
        return CommandRun.of(Stream.concat(Stream.of("export", TwoHomes.FOLDER, "--data", data), Stream.of(more))
                .toArray());
    }

    private void store(List<Reading> readings, String... journal) {
        try (var store = new Store(data, Duration.ZERO)) {
            store.sessions(List.of("lane"), 1);
            store.save("lane", new Checkpoint(0, TwinState.INITIAL, readings, List.of(), List.of(), null));
            for (String payload : journal) {
                store.append(
                                "lane",
                                JournalEntry.of(
                                        start(9),
                                        "feedertwin/v1/lane/telemetry",
                                        payload.getBytes(StandardCharsets.UTF_8)))
                        .join();
            }
        }
    }

    private static Reading piece(String device, int minute, double minutes, double kw) {
        return new Reading.Power(device, start(0).plusSeconds(60L * minute), minutes, kw, null, null, List.of(), null);
    }

    @Test
    void aServedDayIsExportedWithItsAvailablePowerAndReplayed(@TempDir Path folder) throws IOException {
        List<IntervalResult> truth;
        try (var broker = EmbeddedBroker.onLoopback(0);
                var node = RunningNode.on(broker.access(), data).ready()) {
            truth = Simulations.play(FEEDER, Simulations.clearDays(FEEDER, 48, 1), broker.access());
            assertThat(node.accepted()).isEqualTo(48 * 4);
            assertThat(export("--out", folder.resolve("day.csv")).err()).contains("192 rows for 48 intervals");
        }

        List<String[]> rows = Files.readAllLines(folder.resolve("day.csv")).stream()
                .map(row -> row.split(",", -1))
                .filter(cells -> cells[1].equals("pv2"))
                .toList();
        for (int k = 0; k < 48; k++) {
            IntervalResult.DeviceResult inverter = truth.get(k).devices().get(1);
            double availableKw = Double.parseDouble(rows.get(k)[2]);
            assertThat(Double.parseDouble(rows.get(k)[5])).isCloseTo(inverter.pKw(), within(1e-4));
            if (rows.get(k)[6].equals("true")) {
                assertThat(availableKw).isBetween(inverter.pKw() - 1e-4, 30.0);
            } else {
                assertThat(availableKw).isCloseTo(inverter.availableKw(), within(1e-4));
            }
        }
        assertThat(rows).anyMatch(cells -> Double.parseDouble(cells[2]) > Double.parseDouble(cells[5]) + 1);
        CommandRun replay =
                CommandRun.of("replay", TwoHomes.FOLDER, folder.resolve("day.csv"), "--policy", "none", "--json");
        assertThat(replay.err()).doesNotContain("warning");
        assertThat(replay.json().at("/policies/none/intervals").asInt()).isEqualTo(48);
    }

    @Test
    void piecesAreAveragedLongReadingsSpreadAndOtherNamesResolved() {
        store(List.of(
                piece("home1", 0, 10, 3),
                piece("load.home1", 5, 5, 99),
                piece("load.home1", 10, 20, 6),
                piece("home2", 0, 60, 2),
                piece("gone", 0, 30, 1),
                new Reading.Power("pv1", start(3), null, 4, -1.0, 241.5, List.of(), 7.0),
                Reading.Power.of("pv2", start(3), 5)));

        CommandRun run = export();
        assertThat(run.out().lines())
                .containsExactly(
                        HEADER,
                        "2025-01-15T12:00:00Z,home1,5,,,,",
                        "2025-01-15T12:00:00Z,home2,2,,,,",
                        "2025-01-15T12:30:00Z,home2,2,,,,",
                        "2025-01-15T13:30:00Z,pv1,7,-1,241.5,4,false",
                        "2025-01-15T13:30:00Z,pv2,5,,,5,true");
        assertThat(run.err()).contains("left out: gone");
        assertThat(export("--from", "2025-01-15T12:30", "--to", "2025-01-15T13:30")
                        .out()
                        .lines())
                .containsExactly(HEADER, "2025-01-15T12:30:00Z,home2,2,,,,");
    }

    @Test
    void whatWasAcknowledgedButNeverDecidedIsIncludedIfItIsSound() {
        store(
                List.of(),
                "not JSON",
                TwoHomes.readings(start(0)).replace("0.5", "1e12"),
                TwoHomes.readings(start(0)).replace("1.5", "2"));

        assertThat(export().out().lines())
                .containsExactly(
                        HEADER,
                        "2025-01-15T12:00:00Z,home1,1.5,,,,",
                        "2025-01-15T12:00:00Z,home2,0.5,,,,",
                        "2025-01-15T12:00:00Z,pv1,18,,,10,false",
                        "2025-01-15T12:00:00Z,pv2,27,,,8,false");
    }

    @Test
    void badInputIsNamed() {
        assertRefused(export(), "holds no feedertwin.db");
        store(List.of());
        assertRefused(export("--id", "other"), "has no feeder 'other'; give --id one of lane");
        assertRefused(export("--from", "noon"), "--from: 'noon' is not a date");
        assertRefused(export("--out", data.resolve("missing/day.csv")), "cannot be written");
        assertThat(export().err()).contains("No readings are stored");
    }

    private static void assertRefused(CommandRun run, String cause) {
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(cause);
    }
}
