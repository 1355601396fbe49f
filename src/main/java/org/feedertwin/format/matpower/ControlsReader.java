package org.feedertwin.format.matpower;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.table.CsvTable;
import org.feedertwin.format.table.Row;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBranch;
import org.feedertwin.study.grid.GridBus;
import org.feedertwin.study.grid.Range;
import org.feedertwin.study.reactive.ReactiveControl;
import org.jspecify.annotations.Nullable;

/** Reads the controls of a reactive dispatch: {@code type,at,min,max}, and optionally {@code step}. */
public final class ControlsReader {
    private static final List<String> REQUIRED = List.of("type", "at", "min", "max");
    private static final List<String> TYPES = List.of("voltage", "tap", "shunt");

    /** Beyond this, a voltage or a tap was surely given in kV, in percent or as a position. */
    private static final Range PLAUSIBLE_PU = new Range(0.5, 1.5);

    private static final Range PLAUSIBLE_MVAR = new Range(-1e5, 1e5);

    /**
     * What a controls file holds.
     *
     * @param settings the column that was asked for, or none
     * @param notes what was not read or looks wrong, one sentence each
     */
    public record Controls(List<ReactiveControl> controls, List<Double> settings, List<String> notes) {}

    private final Map<String, GridBus> buses;
    private final Map<String, GridBranch> branches;

    private ControlsReader(Grid energised) {
        buses = energised.buses().stream().collect(Collectors.toMap(GridBus::name, bus -> bus));
        branches = energised.branches().stream().collect(Collectors.toMap(GridBranch::name, branch -> branch));
    }

    /** @param settingsColumn one that must give a setting for every control, or null */
    public static Controls read(Path file, Grid grid, @Nullable String settingsColumn) {
        List<String> required = new ArrayList<>(REQUIRED);
        String column = settingsColumn == null ? null : Names.normal(settingsColumn);
        if (column != null && !required.contains(column)) {
            required.add(column);
        }
        CsvTable table = CsvTable.read(file, required, List.of("step", "thesis"));
        if (table.rows().isEmpty()) {
            throw new InputException(file, "the file lists no control");
        }
        ControlsReader reader = new ControlsReader(grid.energised());
        List<ReactiveControl> controls = new ArrayList<>();
        List<Double> settings = new ArrayList<>();
        List<String> notes = new ArrayList<>(table.notes());
        Map<String, Long> firstLines = new HashMap<>();
        for (Row row : table.rows()) {
            ReactiveControl control = reader.control(row);
            String name = "the " + row.name("type") + " at " + control.at();
            Long first = firstLines.putIfAbsent(name, row.line());
            if (first != null) {
                throw row.error(name + " is already listed on line " + first);
            }
            controls.add(control);
            if (column != null) {
                double setting = number(row, column, control.type());
                settings.add(setting);
                if (Math.abs(control.nearest(setting) - setting) > 1e-9) {
                    notes.add(row.place() + ": " + name + " is evaluated at " + setting
                            + ", which its range and step do not allow.");
                }
            }
        }
        return new Controls(List.copyOf(controls), List.copyOf(settings), List.copyOf(notes));
    }

    private ReactiveControl control(Row row) {
        var type = ReactiveControl.Type.valueOf(row.choice("type", TYPES).toUpperCase(Locale.ROOT));
        String at = type == ReactiveControl.Type.TAP ? transformer(row) : bus(row, type);
        Range range = new Range(number(row, "min", type), number(row, "max", type));
        try {
            return new ReactiveControl(type, at, range, row.number("step", 0));
        } catch (IllegalArgumentException e) {
            throw row.error(String.valueOf(e.getMessage()));
        }
    }

    private static double number(Row row, String column, ReactiveControl.Type type) {
        double value = row.number(column);
        boolean shunt = type == ReactiveControl.Type.SHUNT;
        Range plausible = shunt ? PLAUSIBLE_MVAR : PLAUSIBLE_PU;
        if (plausible.excess(value) > 0) {
            throw row.error(column + " is " + row.text(column) + ", but a " + row.name("type") + " is in "
                    + (shunt ? "Mvar" : "per unit") + ", from " + plausible.min() + " to " + plausible.max());
        }
        return value;
    }

    private String bus(Row row, ReactiveControl.Type type) {
        // A spreadsheet may write bus 10 as 10.0.
        String name = row.name("at").replaceFirst("[.,]0{1,2}$", "");
        GridBus bus = buses.get(name);
        if (bus == null) {
            throw row.error("the case has no energised bus " + Names.quote(name));
        }
        if (type == ReactiveControl.Type.VOLTAGE && !bus.holdsVoltage()) {
            throw row.error("no generator holds the voltage of bus " + name);
        }
        return name;
    }

    private String transformer(Row row) {
        String name = row.name("at").replaceAll("\\s", "").replace('–', '-').replaceFirst("#1$", "");
        GridBranch branch = branches.get(name);
        if (branch == null) {
            String reversed = name.replaceFirst("^(\\d+)-(\\d+)", "$2-$1");
            throw row.error("the case has no energised branch " + Names.quote(name) + "; "
                    + (branches.containsKey(reversed)
                            ? "it has " + reversed + ", whose tap is at the other end"
                            : "a branch is named from-to, as in 4-18, or 4-18#2 for the second in parallel"));
        }
        if (branch.ratio() == null) {
            throw row.error("branch " + name + " is a line; give it a TAP of 1 in the case to make it a transformer");
        }
        return name;
    }
}
