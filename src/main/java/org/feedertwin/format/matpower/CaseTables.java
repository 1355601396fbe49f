package org.feedertwin.format.matpower;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.feedertwin.format.InputException;
import org.feedertwin.network.Complex;
import org.feedertwin.study.grid.Cost;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBranch;
import org.feedertwin.study.grid.GridBus;
import org.feedertwin.study.grid.GridUnit;
import org.feedertwin.study.grid.Range;

/** Checks a case's tables and gives them the meaning that MATPOWER does. */
final class CaseTables {
    private static final int PV = 2;
    private static final int REF = 3;
    private static final int ISOLATED = 4;
    private static final double ASSUMED_KV = 1;

    private final Path file;
    private final double baseMva;
    private final List<Table.Row> busRows;
    private final List<Table.Row> genRows;
    private final List<Table.Row> branchRows;
    private final Map<Long, Integer> places = new HashMap<>();
    private final Set<String> notes = new LinkedHashSet<>();

    /** For each bus with a generator in service, the row of its last one, whose setpoint counts. */
    private final Map<Integer, Table.Row> setters = new HashMap<>();

    private final GridBus.Role[] roles;

    CaseTables(Path file, CaseScript script) {
        this.file = file;
        busRows = script.required("bus", Column.VMIN.number());
        genRows = script.required("gen", Column.PMIN.number());
        branchRows = script.required("branch", Column.BR_STATUS.number());
        baseMva = script.baseMva();
        for (Table.Row row : busRows) {
            if (places.put(row.whole(Column.BUS_I), places.size()) != null) {
                throw row.error("bus " + row.whole(Column.BUS_I) + " is listed twice");
            }
        }
        genRows.stream().filter(this::inService).forEach(row -> setters.put(place(row, Column.GEN_BUS), row));
        roles = roles();
    }

    List<String> notes() {
        return List.copyOf(notes);
    }

    int generatorCount() {
        return genRows.size();
    }

    /** The grid, with the costs that a function gives for each row of a cost table. */
    Grid grid(IntFunction<Cost> costs) {
        List<GridBus> buses =
                IntStream.range(0, busRows.size()).mapToObj(this::bus).toList();
        List<GridBranch> branches = new ArrayList<>();
        Map<String, Integer> uses = new HashMap<>();
        for (Table.Row row : branchRows) {
            String name = unique(row.whole(Column.F_BUS) + "-" + row.whole(Column.T_BUS), uses);
            branch(row, name).ifPresent(branches::add);
        }
        List<GridUnit> units = new ArrayList<>();
        for (int k = 0; k < genRows.size(); k++) {
            Table.Row row = genRows.get(k);
            String name = unique("gen" + row.whole(Column.GEN_BUS), uses);
            if (inService(row)) {
                int bus = place(row, Column.GEN_BUS);
                units.add(new GridUnit(
                        name,
                        bus,
                        perUnit(row, Column.PG, Column.QG),
                        buses.get(bus).holdsVoltage(),
                        GeneratorRows.capability(row, baseMva),
                        costs.apply(k),
                        costs.apply(genRows.size() + k)));
            }
        }
        return new Grid(baseMva, buses, branches, units);
    }

    private static String unique(String name, Map<String, Integer> uses) {
        int count = uses.merge(name, 1, Integer::sum);
        return count == 1 ? name : name + "#" + count;
    }

    /** A bus holds its voltage only while it has a generator in service. */
    private GridBus.Role[] roles() {
        GridBus.Role[] found = new GridBus.Role[busRows.size()];
        for (int bus = 0; bus < found.length; bus++) {
            long type = type(bus);
            boolean holds = setters.containsKey(bus) && (type == PV || type == REF);
            found[bus] = !holds ? GridBus.Role.LOAD : type == REF ? GridBus.Role.SLACK : GridBus.Role.HELD;
            if (type == REF && !holds) {
                notes.add("Reference bus " + name(bus) + " has no generator in service, so it is a load bus.");
            }
        }
        if (!List.of(found).contains(GridBus.Role.SLACK)) {
            int first = List.of(found).indexOf(GridBus.Role.HELD);
            if (first < 0) {
                throw new InputException(file, "no reference or PV bus has a generator in service");
            }
            found[first] = GridBus.Role.SLACK;
            notes.add("The case has no reference bus in service, so its first PV bus, " + name(first) + ", is used.");
        }
        return found;
    }

    private GridBus bus(int bus) {
        Table.Row row = busRows.get(bus);
        double baseKv = row.finite(Column.BASE_KV);
        if (baseKv < 0) {
            throw row.error("BASE_KV is negative");
        }
        if (baseKv == 0) {
            notes.add(
                    "Buses that state no base voltage are taken to be at 1 kV; per-unit results do not depend on it.");
        }
        Range limits = new Range(Math.max(0, row.limit(Column.VMIN)), row.limit(Column.VMAX));
        if (limits.min() > limits.max() || Double.isInfinite(limits.min())) {
            throw row.error("no voltage lies between VMIN and VMAX");
        }
        double guess = row.finite(Column.VM);
        return new GridBus(
                name(bus),
                roles[bus],
                baseKv == 0 ? ASSUMED_KV : baseKv,
                perUnit(row, Column.PD, Column.QD),
                perUnit(row, Column.GS, Column.BS),
                roles[bus] != GridBus.Role.LOAD ? setpoint(bus) : guess > 0 ? guess : 1,
                Math.toRadians(row.finite(Column.VA)),
                limits);
    }

    private double setpoint(int bus) {
        Table.Row row = Objects.requireNonNull(setters.get(bus));
        if (row.finite(Column.VG) <= 0) {
            throw row.error("VG must be positive");
        }
        return row.finite(Column.VG);
    }

    private Optional<GridBranch> branch(Table.Row row, String name) {
        int from = place(row, Column.F_BUS);
        int to = place(row, Column.T_BUS);
        if (row.whole(Column.BR_STATUS) > 1) {
            throw row.error("BR_STATUS must be 0 or 1");
        }
        boolean closed = row.whole(Column.BR_STATUS) == 1 && type(from) != ISOLATED && type(to) != ISOLATED;
        Complex impedance = new Complex(row.finite(Column.BR_R), row.finite(Column.BR_X));
        String fault = from == to ? "joins a bus to itself" : impedance.absSquared() == 0 ? "has no impedance" : null;
        if (fault != null) {
            if (closed) {
                throw row.error("branch " + name + " " + fault);
            }
            notes.add("Branch " + name + " is left out: it is out of service and " + fault + ".");
            return Optional.empty();
        }
        double tap = row.finite(Column.TAP);
        double shift = Math.toRadians(row.finite(Column.SHIFT));
        double rating = row.limit(Column.RATE_A);
        if (tap < 0 || rating < 0) {
            throw row.error((tap < 0 ? Column.TAP : Column.RATE_A) + " is negative");
        }
        return Optional.of(new GridBranch(
                name,
                from,
                to,
                impedance,
                row.finite(Column.BR_B),
                tap == 0 && shift == 0 ? null : new GridBranch.Ratio(tap == 0 ? 1 : tap, shift),
                rating == 0 ? Double.POSITIVE_INFINITY : rating / baseMva,
                angleLimits(row),
                closed));
    }

    /** A whole turn means no limit on that side, and two zeros mean none on either. */
    private static Range angleLimits(Table.Row row) {
        double min = row.limit(Column.ANGMIN);
        double max = row.limit(Column.ANGMAX);
        if (min > max || min >= 360 || max <= -360) {
            throw row.error("no angle lies between ANGMIN and ANGMAX");
        }
        return min == 0 && max == 0
                ? Range.ANY
                : new Range(
                        min <= -360 ? Range.ANY.min() : Math.toRadians(min),
                        max >= 360 ? Range.ANY.max() : Math.toRadians(max));
    }

    private boolean inService(Table.Row generator) {
        return type(place(generator, Column.GEN_BUS)) != ISOLATED && generator.finite(Column.GEN_STATUS) > 0;
    }

    private long type(int bus) {
        Table.Row row = busRows.get(bus);
        long type = row.whole(Column.BUS_TYPE);
        if (type < 1 || type > ISOLATED) {
            throw row.error("BUS_TYPE must be 1, 2, 3 or 4, not " + type);
        }
        return type;
    }

    private String name(int bus) {
        return Long.toString(busRows.get(bus).whole(Column.BUS_I));
    }

    private int place(Table.Row row, Column column) {
        Integer place = places.get(row.whole(column));
        if (place == null) {
            throw row.error(column + " is " + row.whole(column) + ", but there is no such bus");
        }
        return place;
    }

    private Complex perUnit(Table.Row row, Column real, Column imaginary) {
        return new Complex(row.finite(real) / baseMva, row.finite(imaginary) / baseMva);
    }
}
