package org.feedertwin.format.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.feedertwin.format.InputException;
import org.feedertwin.format.recording.RecordingOptions.DateOrder;
import org.feedertwin.format.recording.RecordingOptions.Labels;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.network.Recording;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.network.VoltageResponse;
import org.feedertwin.testing.TextFiles;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.io.TempDir;

/** Two homes in Sydney, one with an inverter, and ways to read and inspect their recordings. */
abstract class RecordingFixture {
    static final ZoneId SYDNEY = ZoneId.of("Australia/Sydney");
    static final Connection BUS = Connection.grounded("bus", 1);

    @TempDir
    Path folder;

    Feeder feeder = feeder(SYDNEY, 30, "roof");

    @Nullable
    Unit unit;

    @Nullable
    Labels labels;

    @Nullable
    DateOrder dateOrder;

    @Nullable
    ZoneId timezone;

    @Nullable
    Duration step;

    Duration fillGaps = Duration.ZERO;
    private @Nullable Path map;

    static Feeder feeder(ZoneId zone, int minutes, String inverter) {
        List<Load> loads =
                List.of(Load.constantPower("home", BUS, 230, 2, 1), Load.constantPower("shop", BUS, 230, 4, 0));
        var engine = new Generator("engine", BUS, 230, 10, 2, VoltageResponse.CONSTANT_POWER, null);
        return new Feeder(
                "street",
                new Network(List.of(), List.of(), List.of(), loads, List.of(engine), List.of(), false),
                List.of(Device.pv(inverter, BUS, 10, 4), Device.svc("svc", BUS, 20)),
                new Feeder.Rules(VoltageLimits.DEFAULT, true, Feeder.Fairness.EFFICIENT, Duration.ofMinutes(minutes)),
                new Feeder.Site(zone, null));
    }

    void map(String... rows) {
        map = TextFiles.write(folder, "map.csv", "meter,channel,device,scale,base_kw\n" + String.join("\n", rows));
    }

    RecordingOptions options() {
        return new RecordingOptions(map, unit, labels, dateOrder, timezone, step, fillGaps);
    }

    LoadedRecording read(Path file) {
        return Recordings.read(file, feeder, options());
    }

    LoadedRecording read(String... lines) {
        return read(TextFiles.write(folder, "readings.csv", String.join("\n", lines)));
    }

    void assertRefused(String message, String... lines) {
        assertThatThrownBy(() -> read(lines)).isInstanceOf(InputException.class).hasMessageContaining(message);
    }

    static void assertWarns(LoadedRecording recording, String part) {
        assertThat(recording.warnings()).anyMatch(warning -> warning.contains(part));
    }

    static double[] each(Recording recording, ToDoubleFunction<Conditions> quantity) {
        return recording
                .intervals()
                .map(Recording.Interval::conditions)
                .mapToDouble(quantity)
                .toArray();
    }

    static double[] homeKw(Recording recording) {
        return each(recording, conditions -> conditions.loadKw(0));
    }

    static double[] sunKw(Recording recording) {
        return each(recording, conditions -> conditions.availableKw(0));
    }

    static Instant time(String iso) {
        return OffsetDateTime.parse(iso).toInstant();
    }
}
