package org.feedertwin.format.matpower;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.feedertwin.format.InputException;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.format.TextFile;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.study.grid.Cost;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBus;
import org.feedertwin.study.grid.Range;

/** Reads MATPOWER case files, of version 1 or 2. */
public final class MatpowerReader {
    private static final int DC_STATUS = 3;

    /**
     * A case for the studies.
     *
     * @param notes what was skipped or assumed, one sentence each
     */
    public record Case(Grid grid, List<String> notes) {}

    private MatpowerReader() {}

    /** The case as a balanced network, with its voltage limits. Branches out of service are open. */
    public static NetworkFile read(Path file) {
        CaseScript script = new CaseScript(file, TextFile.read(file));
        CaseTables tables = new CaseTables(file, script);
        Grid grid = tables.grid(row -> Cost.FREE);
        Map<String, VoltageLimits.Band> bands = new HashMap<>();
        for (GridBus bus : grid.buses()) {
            bands.put(
                    bus.name(),
                    new VoltageLimits.Band(bus.limitsPu().min(), bus.limitsPu().max()));
        }
        return new NetworkFile(
                grid.toNetwork(),
                List.of(),
                new VoltageLimits(commonest(grid), bands),
                List.of(),
                notes(script, tables),
                List.of(file));
    }

    /**
     * The case in per unit, with its generators' limits.
     *
     * @param withCosts whether to read the costs, which must then be present and convex; without them all are free
     */
    public static Case readCase(Path file, boolean withCosts) {
        CaseScript script = new CaseScript(file, TextFile.read(file));
        CaseTables tables = new CaseTables(file, script);
        script.required("gen", Column.PMIN.number()).forEach(GeneratorRows::checkLimits);
        List<Table.Row> costs = withCosts ? costRows(file, script, tables.generatorCount()) : List.of();
        Grid grid = tables.grid(
                row -> row < costs.size() ? GeneratorRows.cost(costs.get(row), script.baseMva()) : Cost.FREE);
        return new Case(grid, notes(script, tables));
    }

    private static List<Table.Row> costRows(Path file, CaseScript script, int generators) {
        List<Table.Row> rows = script.optional("gencost", Column.NCOST.number());
        if (rows.isEmpty()) {
            throw new InputException(file, "the case has no gencost table, so use --objective loss");
        }
        if (rows.size() != generators && rows.size() != 2 * generators) {
            throw rows.get(0).error("gencost has " + rows.size() + " rows for " + generators + " generators");
        }
        return rows;
    }

    private static List<String> notes(CaseScript script, CaseTables tables) {
        List<String> notes = new ArrayList<>(tables.notes());
        if (script.optional("dcline", DC_STATUS).stream().anyMatch(row -> row.cell(DC_STATUS) > 0)) {
            notes.add("DC lines are left out, as they are in MATPOWER until toggle_dcline is called.");
        }
        script.extensions()
                .forEach(field -> notes.add(field + " extends MATPOWER's optimal power flow and is not read."));
        return List.copyOf(notes);
    }

    /** The band that most buses have, which stands for the case where one band is shown. */
    private static VoltageLimits.Band commonest(Grid grid) {
        Map<Range, Long> counts = grid.buses().stream()
                .collect(Collectors.groupingBy(GridBus::limitsPu, LinkedHashMap::new, Collectors.counting()));
        Range range =
                Collections.max(counts.entrySet(), Map.Entry.comparingByValue()).getKey();
        return new VoltageLimits.Band(range.min(), range.max());
    }
}
