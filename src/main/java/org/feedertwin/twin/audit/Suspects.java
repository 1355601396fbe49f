package org.feedertwin.twin.audit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.Sensitivity;
import org.feedertwin.flow.VoltagePoint;
import org.feedertwin.network.Connection;
import org.feedertwin.network.CustomerSite;
import org.feedertwin.network.Device;
import org.feedertwin.network.FeederTree;
import org.feedertwin.network.Line;
import org.feedertwin.twin.estimate.Estimator;
import org.feedertwin.twin.intake.Meter;

/**
 * What could be wrong in the records, and the mark that each would leave on the measured voltages. A mark is by meter
 * and interval, for a size of one: an impedance twice as high, a power twice what is reported, a kW of panels.
 */
final class Suspects {
    /** The work grows with the square of their number, so the largest feeders are judged on a sample. */
    private static final int MOST = 300;

    /** @param lines those of a section; none for the whole feeder, or for a meter */
    record Suspect(Finding.Kind kind, String element, List<String> lines, String bus, Mark mark) {}

    @FunctionalInterface
    interface Mark {
        double pu(int meter, int interval);
    }

    /** Those that report a voltage. */
    final List<Meter> meters;

    final Suspect wholeFeeder;
    final List<Suspect> all = new ArrayList<>();

    /** By meter and interval: measured less modelled, with every power as it was reported and the impedances as recorded. */
    final double[][] residualPu;

    private final EstimatorPass pass;
    private final FeederTree tree;
    private final int intervals;
    private final Map<String, List<VoltagePoint>> points = new HashMap<>();

    Suspects(EstimatorPass pass) {
        this.pass = pass;
        tree = new FeederTree(pass.feeder.network());
        intervals = pass.estimates.size();
        meters = sample(pass.meters.entrySet().stream()
                .filter(each -> each.getValue().mismatched < Audit.often(each.getValue())
                        && DoubleStream.of(each.getValue().measuredPu).anyMatch(Double::isFinite))
                .map(Map.Entry::getKey)
                .toList());
        residualPu = meters.stream().map(meter -> pass.residualPu(meter.key())).toArray(double[][]::new);
        double[][] risePu = new double[meters.size()][];
        Arrays.setAll(risePu, i -> risePu(i));
        wholeFeeder = new Suspect(Finding.Kind.IMPEDANCE, pass.feeder.id(), List.of(), "", (i, t) -> risePu[i][t]);
        addToResiduals((i, t) -> impedance(t) * risePu[i][t]);
        addSections();
        pass.solved().findFirst().ifPresent(first -> addCustomers(first.flow()));
    }

    private static <T> List<T> sample(List<T> items) {
        int step = 1 + (items.size() - 1) / MOST;
        return IntStream.range(0, items.size())
                .filter(k -> k % step == 0)
                .mapToObj(items::get)
                .toList();
    }

    private void addToResiduals(Mark mark) {
        for (int i = 0; i < meters.size(); i++) {
            for (int t = 0; t < intervals; t++) {
                residualPu[i][t] += mark.pu(i, t);
            }
        }
    }

    private double[] series(ToDoubleFunction<Estimator.Estimate> figure) {
        return pass.estimates.stream()
                .mapToDouble(estimate -> estimate == null ? 0 : figure.applyAsDouble(estimate))
                .toArray();
    }

    private double impedance(int interval) {
        Estimator.Estimate estimate = pass.estimates.get(interval);
        return estimate == null ? 0 : estimate.memory().calibration().impedance();
    }

    /** Above the source, whose level is free in each interval. */
    private double[] risePu(int meter) {
        double[] modelPu = Objects.requireNonNull(pass.meters.get(meters.get(meter))).modelPu;
        double[] source = series(estimate -> estimate.memory().calibration().source());
        return IntStream.range(0, intervals)
                .mapToDouble(t -> Double.isNaN(modelPu[t]) ? 0 : (modelPu[t] - 1 - source[t]) / (1 + impedance(t)))
                .toArray();
    }

    /** A section is a run of lines that have the same meters beyond them, since no measurement tells those apart. */
    private void addSections() {
        Map<Set<Integer>, List<Line>> linesBetween = pass.feeder.network().elements().stream()
                .filter(Line.class::isInstance)
                .map(Line.class::cast)
                .collect(Collectors.groupingBy(line -> Set.copyOf(List.of(
                        tree.number(line.from().bus()), tree.number(line.to().bus())))));
        Map<Integer, BitSet> beyond = new HashMap<>();
        for (int i = 0; i < meters.size(); i++) {
            for (int bus = tree.number(meters.get(i).connection().bus());
                    tree.parent(bus) != FeederTree.ROOT;
                    bus = tree.parent(bus)) {
                beyond.computeIfAbsent(bus, first -> new BitSet()).set(i);
            }
        }
        Map<BitSet, List<Integer>> sections = tree.order().stream()
                .filter(bus -> beyond.containsKey(bus) && linesBetween.containsKey(Set.of(bus, tree.parent(bus))))
                .collect(Collectors.groupingBy(
                        bus -> Objects.requireNonNull(beyond.get(bus)), LinkedHashMap::new, Collectors.toList()));
        sections.forEach((seenBy, buses) -> {
            List<String> lines = buses.stream()
                    .flatMap(bus -> linesBetween.getOrDefault(Set.of(bus, tree.parent(bus)), List.of()).stream())
                    .map(Line::qualifiedName)
                    .toList();
            String first = busName(tree.parent(buses.get(0)));
            String last = busName(buses.get(buses.size() - 1));
            Map<List<Connection.Pair>, double[]> byPhase = new HashMap<>();
            double[][] risePu = new double[meters.size()][];
            seenBy.stream()
                    .forEach(i -> risePu[i] = byPhase.computeIfAbsent(
                            meters.get(i).connection().pairs(),
                            pairs -> series(estimate -> (pu(estimate.flow(), last, pairs)
                                            - pu(estimate.flow(), first, pairs))
                                    / (1 + estimate.memory().calibration().impedance()))));
            all.add(new Suspect(
                    Finding.Kind.IMPEDANCE,
                    lines.size() == 1 ? lines.get(0) : lines.get(0) + " to " + lines.get(lines.size() - 1),
                    lines,
                    last,
                    (i, t) -> seenBy.get(i) && Double.isFinite(risePu[i][t]) ? risePu[i][t] : 0));
        });
    }

    private String busName(int bus) {
        return pass.feeder.network().buses().get(bus).name();
    }

    /** NaN at a bus that lacks these phases, as above a service transformer. */
    private double pu(FlowResult flow, String bus, List<Connection.Pair> pairs) {
        if (points.isEmpty()) {
            flow.powerFlow()
                    .voltagePoints()
                    .forEach(point -> points.computeIfAbsent(point.bus(), first -> new ArrayList<>())
                            .add(point));
        }
        return points.getOrDefault(bus, List.of()).stream()
                .filter(point -> pairs.stream().anyMatch(pair -> pair.from() == point.from()))
                .mapToDouble(flow::voltagePu)
                .average()
                .orElse(Double.NaN);
    }

    private void addCustomers(FlowResult flow) {
        Sensitivity sensitivity = flow.sensitivity();
        List<Sensitivity.Gradient> gradients = meters.stream()
                .map(meter -> sensitivity.ofPairVolts(meter.connection()))
                .toList();
        double[] sun = sun();
        for (Meter customer : sample(pass.meters.keySet().stream()
                .filter(meter -> meter.kind() == Meter.Kind.LOAD || meter.kind() == Meter.Kind.SITE)
                .toList())) {
            double[] perKw = perUnit(flow, i -> gradients.get(i).perLoadKw(customer.index()));
            double[] perKvar = perUnit(flow, i -> gradients.get(i).perLoadKvar(customer.index()));
            double[] reportedKvar = Objects.requireNonNull(pass.meters.get(customer)).reportedKvar;
            double[] reportedKw = Objects.requireNonNull(pass.meters.get(customer)).reportedKw;
            double[] usedKw = used(customer, Estimator.Estimate::kw);
            double[] usedKvar = used(customer, Estimator.Estimate::kvar);
            addToResiduals((i, t) -> Double.isNaN(reportedKw[t])
                    ? 0
                    : perKw[i] * (usedKw[t] - reportedKw[t])
                            + (reportedKvar[t] == 0 ? 0 : perKvar[i] * (usedKvar[t] - reportedKvar[t])));
            String bus = customer.connection().bus();
            all.add(new Suspect(
                    Finding.Kind.METER_ERROR,
                    customer.key(),
                    List.of(),
                    bus,
                    (i, t) ->
                            Double.isNaN(reportedKw[t]) ? 0 : perKw[i] * reportedKw[t] + perKvar[i] * reportedKvar[t]));
            all.add(new Suspect(
                    Finding.Kind.UNREGISTERED_PV, customer.key(), List.of(), bus, (i, t) -> -perKw[i] * sun[t]));
        }
    }

    private double[] perUnit(FlowResult flow, IntToDoubleFunction volts) {
        return IntStream.range(0, meters.size())
                .mapToDouble(i -> volts.applyAsDouble(i)
                        / flow.powerFlow().baseVolts(meters.get(i).connection()))
                .toArray();
    }

    /** What the estimator took in the place of the meter's reading. */
    private double[] used(Meter customer, Function<Estimator.Estimate, List<Double>> power) {
        List<Integer> devices = customer.kind() == Meter.Kind.SITE
                ? CustomerSite.of(pass.feeder).get(customer.index()).devices()
                : List.of();
        int firstDevice = pass.named.uncontrolled().size();
        return series(estimate -> power.apply(estimate).get(customer.index())
                - devices.stream()
                        .mapToDouble(d -> power.apply(estimate).get(firstDevice + d))
                        .sum());
    }

    /** As a share of the ratings, by the inverters that are on record. */
    private double[] sun() {
        double kva = pass.feeder.devices().stream().mapToDouble(Device::solarKw).sum();
        return series(estimate -> kva == 0
                ? 0
                : estimate.availableKw().stream()
                                .mapToDouble(Double::doubleValue)
                                .sum()
                        / kva);
    }
}
