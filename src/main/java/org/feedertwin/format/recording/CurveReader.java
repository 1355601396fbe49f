package org.feedertwin.format.recording;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.feedertwin.format.InputException;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.format.table.CsvTable;
import org.feedertwin.format.table.Header;
import org.feedertwin.format.table.Row;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Load;

/** Reads a feeder-wide curve: factors on every load's stated power, in equal periods that span 24 hours. */
final class CurveReader {
    private static final double LARGEST_PU = 1000;
    private static final double LIKELY_PU = 5;

    private CurveReader() {}

    static boolean isHeader(Row row) {
        return Header.of(row).indexOfAny(List.of("p_pu", "q_pu")) >= 0;
    }

    static LoadedRecording read(Path file, Feeder feeder) {
        CsvTable table = CsvTable.read(file, List.of("period", "p_pu"), List.of("q_pu", "pv_pu"));
        List<Row> rows = inOrder(file, table.rows());
        var findings = new Findings();
        findings.warnings().addAll(table.notes());
        double[] active = factors(rows, "p_pu");
        double[] reactive = rows.stream().anyMatch(row -> row.has("q_pu")) ? factors(rows, "q_pu") : active;
        if (Arrays.stream(active).anyMatch(factor -> factor > LIKELY_PU)) {
            findings.warn("The curve rises above 5 pu. Its values must be factors, not percentages or kW.");
        }
        Duration step = Duration.ofDays(1).dividedBy(rows.size());
        if (step.toNanos() % Duration.ofMinutes(1).toNanos() != 0) {
            findings.warn("The curve's " + rows.size() + " periods do not divide a day into whole minutes;"
                    + " a row may be missing or left over.");
        }
        List<NetworkFile.Profile> profiles = new ArrayList<>();
        List<Load> loads = feeder.network().loads();
        for (int k = 0; k < loads.size(); k++) {
            profiles.add(new NetworkFile.Profile(
                    NetworkFile.Target.LOAD,
                    k,
                    step,
                    loads.get(k).kw(),
                    loads.get(k).kvar(),
                    active,
                    reactive));
        }
        if (rows.stream().anyMatch(row -> row.has("pv_pu"))) {
            double[] sun = factors(rows, "pv_pu");
            for (int k = 0; k < feeder.devices().size(); k++) {
                double kw = feeder.devices().get(k).resource().panelKw();
                profiles.add(new NetworkFile.Profile(NetworkFile.Target.DEVICE, k, step, kw, 0, sun, sun));
            }
        }
        return ShapeRecording.of("curve", feeder, profiles, findings);
    }

    private static List<Row> inOrder(Path file, List<Row> unordered) {
        if (unordered.isEmpty()) {
            throw new InputException(file, "the curve has no periods");
        }
        List<Row> rows = unordered.stream()
                .sorted(Comparator.comparingDouble(row -> row.number("period")))
                .toList();
        int first = rows.get(0).number("period") == 0 ? 0 : 1;
        for (int k = 0; k < rows.size(); k++) {
            if (rows.get(k).number("period") != first + k) {
                throw rows.get(k)
                        .error("period " + rows.get(k).text("period") + " stands where " + (first + k)
                                + " should; periods count from 0 or 1, each once");
            }
        }
        return rows;
    }

    private static double[] factors(List<Row> rows, String column) {
        for (Row row : rows) {
            if (Math.abs(row.number(column)) > LARGEST_PU) {
                throw row.error(column + " is " + row.text(column) + ", but must be a factor such as 0.8");
            }
        }
        return rows.stream().mapToDouble(row -> row.number(column)).toArray();
    }
}
