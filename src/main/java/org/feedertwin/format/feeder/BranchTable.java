package org.feedertwin.format.feeder;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.format.table.CsvTable;
import org.feedertwin.format.table.Row;
import org.feedertwin.network.Bus;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Element;
import org.feedertwin.network.Line;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.network.Source;
import org.feedertwin.network.Terminal;
import org.jspecify.annotations.Nullable;

/** Reads a balanced feeder from a table with a row for each branch and the load at its far end. */
final class BranchTable {
    private static final List<String> REQUIRED = List.of("from_bus", "to_bus", "r_ohm", "x_ohm", "p_kw", "q_kvar");
    private static final List<String> OPTIONAL = List.of("rating_amps", "status");
    private static final List<String> STATUSES = List.of("closed", "open", "1", "0");

    /** Stands for the impedance of a branch that has none, as it does for a switch in OpenDSS circuits. */
    private static final double SWITCH_OHMS = 1e-6;

    private static final double LARGEST = 1e9;

    private final Map<String, Complex> kvaByBus = new LinkedHashMap<>();
    private final Map<String, Integer> parallels = new HashMap<>();
    private final List<String> notes = new ArrayList<>();

    private BranchTable() {}

    static NetworkFile read(Path file, @Nullable Double baseKv) {
        CsvTable table = CsvTable.read(file, REQUIRED, OPTIONAL);
        if (table.rows().isEmpty()) {
            throw new InputException(file, "the table has no branches");
        }
        if (baseKv == null) {
            throw new InputException(file, "a branch table needs its line-to-line voltage: give --base-kv");
        }
        var reader = new BranchTable();
        reader.notes.addAll(table.notes());
        Network network = reader.network(table.rows(), 1000 * baseKv / Math.sqrt(3));
        return new NetworkFile(network, List.of(), null, List.of(), reader.notes, List.of(file));
    }

    private Network network(List<Row> rows, double baseVolts) {
        Set<String> buses = new LinkedHashSet<>();
        List<Element> lines = new ArrayList<>();
        for (Row row : rows) {
            String from = row.name("from_bus");
            String to = row.name("to_bus");
            if (from.equals(to)) {
                throw row.error("the branch begins and ends at bus " + Names.quote(to));
            }
            buses.add(from);
            buses.add(to);
            lines.add(line(row, from, to));
            addLoad(row, to);
        }
        List<Load> loads = new ArrayList<>();
        kvaByBus.forEach((bus, kva) ->
                loads.add(Load.constantPower(bus, Connection.grounded(bus, 1), baseVolts, kva.re(), kva.im())));
        return new Network(
                buses.stream().map(bus -> new Bus(bus, baseVolts)).toList(),
                List.of(Source.ideal("source", buses.iterator().next(), new Complex(baseVolts, 0))),
                lines,
                loads,
                List.of(),
                List.of(),
                true);
    }

    private Line line(Row row, String from, String to) {
        Complex ohms = new Complex(bounded(row, "r_ohm"), bounded(row, "x_ohm"));
        if (ohms.re() < 0) {
            throw row.error("r_ohm is negative");
        }
        if (ohms.abs() < SWITCH_OHMS) {
            notes.add(row.place() + ": the branch has no impedance, and is given one micro-ohm.");
            ohms = new Complex(SWITCH_OHMS, 0);
        }
        double ratingAmps = row.number("rating_amps", Double.POSITIVE_INFINITY);
        if (ratingAmps <= 0) {
            throw row.error("rating_amps must be above 0; leave it empty for no rating");
        }
        boolean closed = !row.has("status") || List.of("closed", "1").contains(row.choice("status", STATUSES));
        String name = from + "-" + to;
        int count = parallels.merge(name, 1, Integer::sum);
        if (count > 1) {
            notes.add(row.place() + ": branch " + name + " is listed again, and is taken as a parallel one.");
        }
        return new Line(
                count == 1 ? name : name + "#" + count,
                Terminal.of(from, 1),
                Terminal.of(to, 1).switched(closed),
                ComplexMatrix.diagonal(1, ohms),
                ComplexMatrix.zero(1),
                ratingAmps,
                0);
    }

    /** A bus without demand has a load too, so that a recording can give it one. */
    private void addLoad(Row row, String bus) {
        if (row.written() < REQUIRED.size()) {
            throw row.error("the row has only " + row.written() + " cells");
        }
        Complex kva =
                new Complex(row.has("p_kw") ? bounded(row, "p_kw") : 0, row.has("q_kvar") ? bounded(row, "q_kvar") : 0);
        if (kva.abs() > 0 && kvaByBus.getOrDefault(bus, Complex.ZERO).abs() > 0) {
            notes.add(row.place() + ": bus " + bus + " has a load in an earlier row too; the two are added.");
        }
        kvaByBus.merge(bus, kva, Complex::plus);
    }

    private static double bounded(Row row, String column) {
        double value = row.number(column);
        if (Math.abs(value) > LARGEST) {
            throw row.error(column + " is " + row.text(column) + ", which is beyond any feeder");
        }
        return value;
    }
}
