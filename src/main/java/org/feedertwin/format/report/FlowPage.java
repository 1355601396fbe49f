package org.feedertwin.format.report;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.feedertwin.flow.BranchFlow;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.Violation;
import org.feedertwin.flow.VoltagePoint;
import org.feedertwin.format.drawing.Placement;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.FeederTree;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.simulation.plant.IntervalResult;

/** {@code flow.html}: the feeder's map, and its voltages against distance. It has no script, so it prints and mails as it is. */
final class FlowPage {

    private static final int WIDTH = 1000;
    private static final int HEIGHT = 460;
    private static final int MARGIN = 56;
    private static final int MOST_TICKS = 10;
    private static final int LABEL_ROW = 14;
    private static final int HEAVIEST_SHOWN = 10;

    private static final double ROUNDING = 1e-9;

    /** A bus this near a limit is marked. */
    private static final double NEAR_PU = 0.01;

    private final FlowResult flow;
    private final Feeder feeder;
    private final FeederTree tree;
    private final List<BranchFlow> branches;
    private final List<FlowFiles.Mark> marks;
    private final Map<Integer, List<VoltagePoint>> points;

    /** From a quantity to a place on the page. */
    private record Axis(double least, double most, double from, double to) {
        String at(double value) {
            return String.format(
                    Locale.ROOT, "%.1f", from + (to - from) * (most > least ? (value - least) / (most - least) : 0.5));
        }

        /** The multiples within it of one, two or five times a power of ten. */
        Stream<BigDecimal> ticks() {
            double span = most > least ? most - least : 1;
            int power = (int) Math.floor(Math.log10(span / MOST_TICKS));
            BigDecimal step = IntStream.of(1, 2, 5, 10)
                    .mapToObj(factor -> BigDecimal.valueOf(factor, -power))
                    .filter(size -> span / size.doubleValue() < MOST_TICKS + 1)
                    .findFirst()
                    .orElseThrow();
            return LongStream.rangeClosed((long) Math.ceil(least / step.doubleValue() - ROUNDING), (long)
                            Math.floor(most / step.doubleValue() + ROUNDING))
                    .mapToObj(k -> step.multiply(BigDecimal.valueOf(k)));
        }
    }

    FlowPage(FlowResult flow, FeederTree tree, List<BranchFlow> branches, List<FlowFiles.Mark> marks) {
        this.marks = marks;
        this.flow = flow;
        this.tree = tree;
        this.branches = branches;
        feeder = flow.powerFlow().feeder();
        points = flow.powerFlow().voltagePoints().stream()
                .collect(Collectors.groupingBy(point -> tree.number(point.bus()), TreeMap::new, Collectors.toList()));
    }

    String html(String caption, List<Violation> violations) {
        return Html.fill(Html.resource("/report/flow.html").markup(), name -> switch (name) {
                    case "feeder" -> feeder.id();
                    case "caption" -> caption;
                    case "summary" -> summary(violations);
                    case "phases" -> feeder.network().balanced() ? "hidden" : "";
                    case "map" -> map();
                    case "unit" -> tree.distanceUnit();
                    case "profile" -> profile();
                    case "branches" -> heaviest();
                    case "styles" -> Html.resource("/META-INF/resources/page/theme.css", "/report/report.css");
                    default -> throw new IllegalStateException("the page has no part named " + name);
                })
                .markup();
    }

    private String summary(List<Violation> violations) {
        return "Voltages run from " + ReportTables.number(flow.vMinPu(), 4) + " to "
                + ReportTables.number(flow.vMaxPu(), 4) + " pu, and "
                + ReportTables.number(flow.lossKw(), 2) + " kW is lost. "
                + (violations.isEmpty()
                        ? "No limit is passed."
                        : "Limits passed: " + violations.size() + "; the worst is "
                                + violations.get(0).describe() + ".");
    }

    private Html map() {
        Placement place = Placement.of(feeder.network().buses(), tree);
        DoubleSummaryStatistics xs = Arrays.stream(place.x()).summaryStatistics();
        DoubleSummaryStatistics ys = Arrays.stream(place.y()).summaryStatistics();
        double wide = WIDTH - MARGIN;
        double high = HEIGHT - MARGIN;
        if (place.geographic()) {
            double scale = Math.min(wide / (xs.getMax() - xs.getMin()), high / (ys.getMax() - ys.getMin()));
            wide = scale * (xs.getMax() - xs.getMin());
            high = scale * (ys.getMax() - ys.getMin());
        }
        var x = new Axis(xs.getMin(), xs.getMax(), (WIDTH - wide) / 2, (WIDTH + wide) / 2);
        var y = new Axis(ys.getMin(), ys.getMax(), (HEIGHT + high) / 2, (HEIGHT - high) / 2);
        IntFunction<String> at = bus -> x.at(place.x()[bus]) + " " + y.at(place.y()[bus]);
        String wires = tree.branches().stream()
                .map(branch -> "M" + at.apply(branch.from()) + "L" + at.apply(branch.to()))
                .collect(Collectors.joining());
        Stream<Html> overloads = branches.stream()
                .filter(branch -> branch.loading() > 1 + IntervalResult.RATING_TOLERANCE)
                .map(branch -> Html.of(
                        "<path class=\"overloaded\" d=\"M{{}}\"><title>{{}}: {{}} %</title></path>\n",
                        branch.ends().stream()
                                .map(end -> at.apply(tree.number(end.bus())))
                                .collect(Collectors.joining("L")),
                        branch.element().qualifiedName(),
                        ReportTables.number(100 * branch.loading(), 1)));
        Stream<Html> buses = points.entrySet().stream()
                .sorted(Comparator.comparingDouble(bus -> excessPu(bus.getValue())))
                .map(bus -> Html.of(
                        "<path class=\"bus {{}}\" d=\"M{{}}h0\"><title>{{}}</title></path>\n",
                        excessPu(bus.getValue()) > IntervalResult.VOLTAGE_TOLERANCE_PU
                                ? "outside"
                                : excessPu(bus.getValue()) > -NEAR_PU ? "near" : "inside",
                        at.apply(bus.getKey()),
                        bus.getValue().stream()
                                .map(point -> point.name() + " " + ReportTables.number(flow.voltagePu(point), 4))
                                .collect(Collectors.joining(", "))));
        Stream<Html> sources = feeder.network().sources().stream()
                .map(source -> Html.of(
                        "<path class=\"source\" d=\"M{{}}h0\"><title>Source</title></path>\n",
                        at.apply(tree.number(source.terminal().bus()))));
        // Each label points inwards, and those of one bus stand in rows.
        Map<String, Integer> rows = new HashMap<>();
        Stream<Html> labels = marks.stream().map(mark -> {
            int bus = tree.number(mark.bus());
            boolean right = place.x()[bus] > (xs.getMin() + xs.getMax()) / 2;
            return Html.of(
                    "<g class=\"mark\" transform=\"translate({{}})\"><circle r=\"8\"/><text x=\"{{}}\" y=\"{{}}\" text-anchor=\"{{}}\">{{}}</text></g>\n",
                    at.apply(bus),
                    right ? -12 : 12,
                    LABEL_ROW * (rows.merge(mark.bus(), 1, Integer::sum) - 2),
                    right ? "end" : "start",
                    mark.label());
        });
        return Html.of(
                "<path class=\"wire\" d=\"{{}}\"/>\n{{}}{{}}{{}}{{}}",
                wires,
                Html.join(overloads),
                Html.join(buses),
                Html.join(sources),
                Html.join(labels));
    }

    private double excessPu(List<VoltagePoint> own) {
        return own.stream()
                .mapToDouble(
                        point -> Math.max(flow.voltagePu(point) - point.maxPu(), point.minPu() - flow.voltagePu(point)))
                .max()
                .orElseThrow();
    }

    private Html profile() {
        double[] distances = tree.distances();
        // Limits in volts, and a MATPOWER case's, differ from bus to bus. The two that are nearest to being passed are
        // drawn.
        List<VoltagePoint> all = flow.powerFlow().voltagePoints();
        VoltageLimits.Band general = feeder.rules().voltage().general();
        var band = new VoltageLimits.Band(
                all.stream()
                        .min(Comparator.comparingDouble(point -> flow.voltagePu(point) - point.minPu()))
                        .map(VoltagePoint::minPu)
                        .orElse(general.minPu()),
                all.stream()
                        .min(Comparator.comparingDouble(point -> point.maxPu() - flow.voltagePu(point)))
                        .map(VoltagePoint::maxPu)
                        .orElse(general.maxPu()));
        var x = new Axis(0, Arrays.stream(distances).max().orElse(0), MARGIN, WIDTH - MARGIN / 2.0);
        var y = new Axis(
                all.stream().mapToDouble(flow::voltagePu).reduce(band.minPu(), Math::min),
                all.stream().mapToDouble(flow::voltagePu).reduce(band.maxPu(), Math::max),
                HEIGHT - MARGIN / 2.0,
                MARGIN / 4.0);
        Map<Integer, StringBuilder> phases = new TreeMap<>();
        points.forEach((bus, own) -> own.forEach(point -> {
            StringBuilder path = phases.computeIfAbsent(point.from(), first -> new StringBuilder());
            path.append('M')
                    .append(x.at(distances[bus]))
                    .append(' ')
                    .append(y.at(flow.voltagePu(point)))
                    .append("h0");
            points.getOrDefault(tree.parent(bus), List.of()).stream()
                    .filter(above -> above.from() == point.from())
                    .forEach(above -> path.append('L')
                            .append(x.at(distances[tree.parent(bus)]))
                            .append(' ')
                            .append(y.at(flow.voltagePu(above))));
        }));
        Stream<Html> ticks = Stream.concat(
                y.ticks()
                        .map(pu -> Html.of(
                                "<path class=\"grid\" d=\"M{{}} {{}}H{{}}\"/><text x=\"4\" y=\"{{}}\">{{}}</text>\n",
                                x.from,
                                y.at(pu.doubleValue()),
                                x.to,
                                y.at(pu.doubleValue()),
                                pu.toPlainString())),
                x.ticks()
                        .map(distance -> Html.of(
                                "<text x=\"{{}}\" y=\"{{}}\" text-anchor=\"middle\">{{}}</text>\n",
                                x.at(distance.doubleValue()),
                                HEIGHT - 8,
                                distance.toPlainString())));
        Stream<Html> limits = Stream.of(band.minPu(), band.maxPu())
                .map(pu -> Html.of("<path class=\"limit\" d=\"M{{}} {{}}H{{}}\"/>\n", x.from, y.at(pu), x.to));
        Stream<Html> lines = phases.entrySet().stream()
                .map(phase -> Html.of("<path class=\"phase p{{}}\" d=\"{{}}\"/>\n", phase.getKey(), phase.getValue()));
        return Html.join(Stream.of(ticks, limits, lines).flatMap(parts -> parts));
    }

    private Html heaviest() {
        return Html.join(branches.stream()
                .sorted(BranchFlow.HEAVIEST_FIRST)
                .limit(HEAVIEST_SHOWN)
                .map(branch -> Html.of(
                        "<tr><th>{{}}</th><td>{{}}</td><td>{{}}</td><td>{{}}</td><td>{{}}</td><td class=\"{{}}\">{{}}</td></tr>\n",
                        branch.element().qualifiedName(),
                        ReportTables.number(branch.highestAmps(), 1),
                        ReportTables.number(branch.ends().get(0).kva().re(), 1),
                        ReportTables.number(branch.ends().get(0).kva().im(), 1),
                        ReportTables.number(branch.lossKw(), 3),
                        branch.loading() > 1 + IntervalResult.RATING_TOLERANCE ? "bad" : "",
                        ReportTables.number(100 * branch.loading(), 1))));
    }
}
