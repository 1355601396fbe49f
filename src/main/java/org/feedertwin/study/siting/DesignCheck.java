package org.feedertwin.study.siting;

import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.conic.ConeSolver;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.Violation;
import org.feedertwin.network.Bus;
import org.jspecify.annotations.Nullable;

/** A design run through every interval of the recording on the AC power flow. All reported figures come from here. */
final class DesignCheck {
    /** Passing a limit by less is no violation, as in every other command. */
    private static final double REPORTED_PU = 1e-4;

    private final EquippedFeeder feeder;
    private final List<Double> peaks;
    private final double[] lowestVoltagePu;
    private final DoubleSummaryStatistics voltagesPu = new DoubleSummaryStatistics();
    private @Nullable FlowResult heaviest;
    private double lossKw;
    private double excessPu;
    private int worstInterval;
    private int violationIntervals;
    private List<String> worstViolations = List.of();

    DesignCheck(EquippedFeeder feeder, List<Double> peaks, List<Period> intervals) {
        this.feeder = feeder;
        this.peaks = peaks;
        lowestVoltagePu = new double[peaks.size()];
        Arrays.fill(lowestVoltagePu, Double.POSITIVE_INFINITY);
        ConeSolver solver = new ConeSolver();
        for (int k = 0; k < intervals.size(); k++) {
            Period interval = intervals.get(k);
            Optional<FlowResult> flow = feeder.study().isVariable()
                    ? Sizing.operate(feeder, interval, peaks, solver)
                            .map(result -> result.flows().get(0))
                    : Optional.of(feeder.solve(interval, outputs(), null)).filter(FlowResult::converged);
            int number = k;
            add(k, interval, flow.orElseThrow(() -> new Planner.Diverged(number)));
        }
    }

    private void add(int number, Period interval, FlowResult flow) {
        lossKw += interval.share() * flow.lossKw();
        heaviest = heaviest == null || flow.lossKw() > heaviest.lossKw() ? flow : heaviest;
        voltagesPu.accept(flow.vMinPu());
        voltagesPu.accept(flow.vMaxPu());
        Arrays.setAll(
                lowestVoltagePu, site -> Math.min(lowestVoltagePu[site], flow.deviceVoltagePu(feeder.device(site))));
        double excess = feeder.excess(interval, flow).sumPu();
        Stream<String> export =
                Stream.of("export to the source").filter(text -> feeder.exportExcess(interval, flow) > REPORTED_PU);
        List<String> violations = Stream.concat(
                        flow.violations(REPORTED_PU).stream().map(Violation::describe), export)
                .toList();
        violationIntervals += violations.isEmpty() ? 0 : 1;
        if (!violations.isEmpty() && excess > excessPu) {
            excessPu = excess;
            worstInterval = number;
            worstViolations = violations;
        }
    }

    private double[] outputs() {
        return peaks.stream().mapToDouble(Double::doubleValue).toArray();
    }

    @Nullable
    FlowResult heaviest() {
        return heaviest;
    }

    int worstInterval() {
        return worstInterval;
    }

    /** An excess too small to report counts as none. */
    Design design() {
        return Design.of(feeder, outputs(), lossKw, excessPu);
    }

    List<Plan.Installation> installations() {
        List<String> fileOrder = feeder.study().feeder().network().buses().stream()
                .map(Bus::name)
                .toList();
        return IntStream.range(0, peaks.size())
                .mapToObj(site -> new Plan.Installation(
                        feeder.sites().get(site).kind(),
                        feeder.study().connection(feeder.sites().get(site)),
                        Math.abs(peaks.get(site)) / 1000,
                        peaks.get(site) < 0,
                        lowestVoltagePu[site]))
                .sorted(Comparator.comparing(Plan.Installation::kind)
                        .thenComparingInt(
                                device -> fileOrder.indexOf(device.connection().bus())))
                .toList();
    }

    Plan.Year year() {
        double investment = IntStream.range(0, peaks.size())
                .mapToDouble(site -> feeder.allowance(site).investment().yearly(Math.abs(peaks.get(site)) / 1000))
                .sum();
        return new Plan.Year(
                lossKw,
                lossKw * feeder.study().request().tariff().perKwYear(),
                investment,
                voltagesPu.getMin(),
                voltagesPu.getMax(),
                violationIntervals,
                worstViolations);
    }
}
