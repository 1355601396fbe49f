package org.feedertwin.twin.audit;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.network.Feeder;
import org.feedertwin.twin.estimate.Calibration;
import org.feedertwin.twin.estimate.Estimator;
import org.feedertwin.twin.estimate.Measurement;
import org.feedertwin.twin.estimate.Memory;
import org.feedertwin.twin.estimate.MeterEvidence;
import org.feedertwin.twin.estimate.NetworkModel;
import org.feedertwin.twin.forecast.DemandModel;
import org.feedertwin.twin.forecast.SunModel;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Sample;
import org.feedertwin.twin.intake.Telemetry;
import org.jspecify.annotations.Nullable;

/** The twin's estimator, run once over a recording, with what it made of each interval and each meter. */
final class EstimatorPass {
    private static final double EXPORT_KW = 0.3;

    /** What was seen at one meter. The arrays are by interval, with NaN where it is unknown. */
    static final class Seen {
        final double[] measuredPu;
        final double[] modelPu;
        final double[] reportedKw;
        final double[] reportedKvar;
        int readings;
        int outvoted;
        int mismatched;
        int stuck;
        int exports;
        double mostExportKw;

        Seen(int intervals) {
            measuredPu = unknown(intervals);
            modelPu = unknown(intervals);
            reportedKw = unknown(intervals);
            reportedKvar = new double[intervals];
        }

        double[] residualPu() {
            return IntStream.range(0, modelPu.length)
                    .mapToDouble(t -> measuredPu[t] - modelPu[t])
                    .toArray();
        }
    }

    final Feeder feeder;
    final Meters named;
    final Estimator estimator;
    final Map<Meter, Seen> meters = new LinkedHashMap<>();

    /** By interval; null where no power flow fits. */
    final List<Estimator.@Nullable Estimate> estimates = new ArrayList<>();

    Memory memory = Memory.EMPTY;

    EstimatorPass(Feeder feeder, List<Telemetry> intervals, boolean findsPhases) {
        this.feeder = feeder;
        named = new Meters(feeder);
        estimator =
                new Estimator(new NetworkModel(feeder), named, new SunModel(feeder), new DemandModel(feeder, named));
        for (Telemetry telemetry : intervals) {
            Estimator.Estimate estimate =
                    estimator.estimate(memory, telemetry, List.of()).orElse(null);
            if (estimate != null) {
                memory = findsPhases
                        ? estimate.memory()
                        : estimate.memory()
                                .withRecords(estimate.memory().records().withoutPhases());
                note(telemetry, estimate, intervals.size());
            }
            estimates.add(estimate);
        }
    }

    static double[] unknown(int intervals) {
        return DoubleStream.generate(() -> Double.NaN).limit(intervals).toArray();
    }

    private void note(Telemetry telemetry, Estimator.Estimate estimate, int intervals) {
        int t = estimates.size();
        Map<String, Calibration.Bias> biases = memory.calibration().biasByMeter();
        Set<String> stuck = memory.records().meters().stream()
                .filter(MeterEvidence::isStuck)
                .map(MeterEvidence::meter)
                .collect(Collectors.toSet());
        for (Meter meter : named.reporting(telemetry)) {
            Sample sample = Objects.requireNonNull(telemetry.of(meter));
            Seen seen = meters.computeIfAbsent(meter, first -> new Seen(intervals));
            seen.readings++;
            seen.reportedKw[t] = sample.pKw();
            seen.reportedKvar[t] = Objects.requireNonNullElse(sample.qKvar(), 0.0);
            seen.exports += sample.pKw() < -EXPORT_KW ? 1 : 0;
            seen.mostExportKw = Math.max(seen.mostExportKw, -sample.pKw());
            seen.stuck += stuck.contains(meter.key()) ? 1 : 0;
            seen.outvoted +=
                    estimate.outvoted().stream().anyMatch(each -> each.meter().equals(meter.key())) ? 1 : 0;
            Double volts = sample.vVolts();
            if (volts != null && volts > 0) {
                Calibration.Bias bias = biases.get(meter.key());
                double baseVolts = estimate.flow().powerFlow().baseVolts(meter.connection());
                seen.mismatched += bias != null && bias.mismatched() ? 1 : 0;
                seen.measuredPu[t] = volts / baseVolts;
                seen.modelPu[t] = Measurement.volts(meter, estimate.flow()) / baseVolts;
            }
        }
    }

    Stream<Estimator.Estimate> solved() {
        return estimates.stream().flatMap(Stream::ofNullable);
    }

    /** The root mean square of measured less estimated voltages; NaN without any. */
    double errorPu() {
        return Math.sqrt(meters.values().stream()
                .flatMapToDouble(seen -> DoubleStream.of(seen.residualPu()))
                .filter(Double::isFinite)
                .map(pu -> pu * pu)
                .average()
                .orElse(Double.NaN));
    }

    /** Its measured less its estimated voltage. */
    double[] residualPu(String meter) {
        return Optional.ofNullable(named.named(meter))
                .map(meters::get)
                .map(Seen::residualPu)
                .orElseGet(() -> unknown(estimates.size()));
    }
}
