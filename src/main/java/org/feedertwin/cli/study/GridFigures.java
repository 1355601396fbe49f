package org.feedertwin.cli.study;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Collectors;
import org.feedertwin.cli.print.JsonObject;
import org.feedertwin.cli.print.TextTable;
import org.feedertwin.format.Names;
import org.feedertwin.study.grid.BrokenLimit;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBus;
import org.feedertwin.study.grid.SolvedGrid;
import org.jspecify.annotations.Nullable;

/** What {@code opf} and {@code orpd} both print of a solved grid. */
final class GridFigures {
    private static final int MOST_NAMED = 4;

    private GridFigures() {}

    /** Adds the lists, which are empty if there is no solved grid. */
    static JsonObject addTo(JsonObject json, @Nullable SolvedGrid solved, List<BrokenLimit> broken) {
        Grid grid = solved == null ? new Grid(1, List.of(), List.of(), List.of()) : solved.grid();
        DoubleSummaryStatistics voltages = voltages(grid);
        return json.put("v_min_pu", voltages.getMin())
                .put("v_max_pu", voltages.getMax())
                .put(
                        "violations",
                        broken.stream()
                                .map(limit -> new JsonObject()
                                        .put("quantity", limit.quantity())
                                        .put("at", limit.at())
                                        .put("value", limit.value())
                                        .put("limit", limit.limit())
                                        .put("unit", limit.quantity().unit()))
                                .toList())
                .put(
                        "units",
                        grid.units().stream()
                                .map(unit -> new JsonObject()
                                        .put("name", unit.name())
                                        .put("bus", grid.buses().get(unit.bus()).name())
                                        .put("p_mw", unit.power().re() * grid.baseMva())
                                        .put("q_mvar", unit.power().im() * grid.baseMva()))
                                .toList())
                .put(
                        "buses",
                        grid.buses().stream()
                                .map(bus -> new JsonObject()
                                        .put("bus", bus.name())
                                        .put("v_pu", bus.voltagePu())
                                        .put("angle_deg", Math.toDegrees(bus.angleRad())))
                                .toList());
    }

    static void addRows(TextTable totals, SolvedGrid solved, List<BrokenLimit> broken) {
        DoubleSummaryStatistics voltages = voltages(solved.grid());
        totals.row("Loss", TextTable.fixed(solved.lossMw(), 4) + " MW")
                .row(
                        "Voltages",
                        TextTable.fixed(voltages.getMin(), 4) + " to " + TextTable.fixed(voltages.getMax(), 4) + " pu")
                .row("Limits", broken.isEmpty() ? "all kept" : broken.size() + " broken");
    }

    /** The worst few, in words. */
    static String describe(List<BrokenLimit> broken) {
        return broken.stream()
                        .limit(MOST_NAMED)
                        .map(limit -> Names.word(limit.quantity()).replace('-', ' ') + " at " + limit.at() + " is "
                                + TextTable.fixed(limit.value(), 4) + " "
                                + limit.quantity().unit() + " (limit "
                                + TextTable.fixed(limit.limit(), 4) + ")")
                        .collect(Collectors.joining("; "))
                + (broken.size() > MOST_NAMED ? "; and " + (broken.size() - MOST_NAMED) + " more" : "");
    }

    private static DoubleSummaryStatistics voltages(Grid grid) {
        return grid.buses().stream().mapToDouble(GridBus::voltagePu).summaryStatistics();
    }
}
