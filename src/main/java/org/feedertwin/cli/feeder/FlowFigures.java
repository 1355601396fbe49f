package org.feedertwin.cli.feeder;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.feedertwin.cli.print.JsonObject;
import org.feedertwin.cli.print.TextTable;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.Violation;
import org.feedertwin.flow.VoltagePoint;
import org.feedertwin.format.report.FlowFiles;
import org.feedertwin.format.table.CsvOutput;
import org.feedertwin.network.Capacitor;
import org.feedertwin.network.Element;
import org.feedertwin.network.Network;
import org.feedertwin.network.Transformer;

/** What {@code flow} and {@code solve} both say of a power flow that converged. */
final class FlowFigures {
    private static final int MOST_VIOLATIONS_SHOWN = 10;

    private FlowFigures() {}

    static List<JsonObject> violations(List<Violation> violations) {
        return violations.stream()
                .map(violation -> new JsonObject()
                        .put("kind", violation.kind())
                        .put("at", violation.where())
                        .put("value_pu", violation.value())
                        .put("limit_pu", violation.limit()))
                .toList();
    }

    /** Where the regulators and capacitors that move were left. */
    static List<JsonObject> controls(FlowResult flow) {
        List<JsonObject> controls = new ArrayList<>();
        for (Element element : controlled(flow)) {
            var entry = new JsonObject().put("element", element.qualifiedName());
            if (element instanceof Transformer transformer) {
                controls.add(entry.put("tap", transformer.tapPosition()).put("tap_pu", transformer.tapPu()));
            } else if (element instanceof Capacitor capacitor) {
                controls.add(entry.put("steps", capacitor.steps()));
            }
        }
        return controls;
    }

    static void addRows(TextTable table, FlowResult flow, List<Violation> violations) {
        table.row("Losses", TextTable.fixed(flow.lossKw(), 4) + " kW");
        table.row(
                "From the source",
                TextTable.fixed(flow.sourceKw(), 3) + " kW, " + TextTable.fixed(flow.sourceKvar(), 3) + " kvar");
        List<VoltagePoint> points = flow.powerFlow().voltagePoints();
        Comparator<VoltagePoint> byVoltage = Comparator.comparingDouble(flow::voltagePu);
        points.stream().min(byVoltage).ifPresent(point -> table.row("Lowest voltage", voltage(flow, point)));
        points.stream().max(byVoltage).ifPresent(point -> table.row("Highest voltage", voltage(flow, point)));
        flow.powerFlow().ratingPoints().stream()
                .max(Comparator.comparingDouble(flow::loading))
                .ifPresent(point -> table.row("Highest loading", percent(flow.loading(point)) + ", " + point.name()));
        for (Element element : controlled(flow)) {
            if (element instanceof Transformer transformer) {
                table.row(element.qualifiedName(), "tap " + transformer.tapPosition());
            } else if (element instanceof Capacitor capacitor) {
                table.row(
                        element.qualifiedName(),
                        capacitor.steps().stream().map(in -> in ? "in" : "out").collect(Collectors.joining(", ")));
            }
        }
        List<Violation> distinct = FlowFiles.onePerBranch(violations);
        table.row("Limits passed", distinct.isEmpty() ? "none" : distinct.size());
        distinct.stream().limit(MOST_VIOLATIONS_SHOWN).forEach(violation -> table.row("", describe(violation)));
        if (distinct.size() > MOST_VIOLATIONS_SHOWN) {
            table.row("", "and " + (distinct.size() - MOST_VIOLATIONS_SHOWN) + " more, which --json lists");
        }
    }

    static String describe(Violation violation) {
        return violation.describe() + ": "
                + (violation.kind() == Violation.Kind.OVERLOAD
                        ? percent(violation.value()) + " of its rating"
                        : TextTable.fixed(violation.value(), 5) + " pu against "
                                + CsvOutput.number(violation.limit(), 5));
    }

    private static List<Element> controlled(FlowResult flow) {
        Network network = flow.powerFlow().feeder().network();
        Set<String> names = flow.powerFlow().feeder().movingElements();
        return network.elements().stream()
                .filter(element -> !names.isEmpty() && names.contains(element.qualifiedName()))
                .toList();
    }

    private static String voltage(FlowResult flow, VoltagePoint point) {
        return TextTable.fixed(flow.voltagePu(point), 5) + " pu at " + point.name();
    }

    private static String percent(double share) {
        return TextTable.fixed(100 * share, 1) + " %";
    }
}
