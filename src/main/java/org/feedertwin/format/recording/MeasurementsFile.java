package org.feedertwin.format.recording;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.table.CsvTable;
import org.feedertwin.format.table.Row;
import org.feedertwin.network.Feeder;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Sample;
import org.feedertwin.twin.intake.Telemetry;
import org.feedertwin.twin.intake.Timetable;
import org.jspecify.annotations.Nullable;

/**
 * Reads what meters measured, voltages included, from a long table. Unlike a recording, it is taken as it stands: gaps stay
 * gaps, and nothing is derived.
 */
public final class MeasurementsFile {
    private static final List<String> REQUIRED = List.of("time", "device", "p_kw", "v_volts");
    private static final List<String> OPTIONAL = List.of("q_kvar", "available_kw");

    private MeasurementsFile() {}

    /** @param telemetry one for each of the feeder's intervals that has readings; finer readings are averaged */
    public record Measurements(List<Telemetry> telemetry, List<String> notes) {}

    public static Measurements read(Path file, Feeder feeder) {
        CsvTable table = CsvTable.read(file, REQUIRED, OPTIONAL);
        var meters = new Meters(feeder);
        ZoneId zone = feeder.site().timezone();
        var timetable = new Timetable(feeder.rules().interval(), zone, false, Duration.ZERO, Duration.ZERO);
        Map<Instant, Map<String, Map<Instant, Row>>> rows = new TreeMap<>();
        Map<String, Instant> times = new HashMap<>();
        for (Row row : table.rows()) {
            Meter meter = meters.named(row.text("device"));
            if (meter == null) {
                throw row.error(
                        Names.quote(row.text("device"))
                                + " is not one load, generator, device, site.<load>, line.<name> or transformer.<name> of the feeder");
            }
            Instant time = times.computeIfAbsent(row.text("time"), text -> Times.parse(text, zone, row::error));
            Row earlier = rows.computeIfAbsent(timetable.floor(time), start -> new TreeMap<>())
                    .computeIfAbsent(meter.key(), key -> new TreeMap<>())
                    .put(time, row);
            if (earlier != null) {
                throw row.error(Names.quote(row.text("device")) + " already has a reading for this time, on line "
                        + earlier.line());
            }
        }
        if (table.rows().stream().noneMatch(row -> row.has("v_volts"))) {
            throw new InputException(file, "no row has a voltage in v_volts, so nothing can contradict the model");
        }
        List<Telemetry> telemetry = new ArrayList<>();
        rows.forEach((start, byMeter) -> {
            Map<String, Sample> samples = new HashMap<>();
            byMeter.forEach((key, own) -> samples.put(
                    key,
                    new Sample(
                            own.values().stream()
                                    .mapToDouble(row -> row.number("p_kw"))
                                    .average()
                                    .orElseThrow(),
                            mean(own.values(), "q_kvar"),
                            mean(own.values(), "v_volts"),
                            mean(own.values(), "available_kw"))));
            telemetry.add(new Telemetry(start, samples));
        });
        return new Measurements(telemetry, table.notes());
    }

    private static @Nullable Double mean(Collection<Row> rows, String column) {
        OptionalDouble mean = rows.stream()
                .filter(row -> row.has(column))
                .mapToDouble(row -> row.number(column))
                .average();
        return mean.isPresent() ? mean.getAsDouble() : null;
    }
}
