package org.feedertwin.twin.estimate;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.feedertwin.network.CustomerSite;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Node;
import org.feedertwin.twin.forecast.DemandModel;
import org.feedertwin.twin.forecast.SunModel;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Sample;
import org.feedertwin.twin.intake.Telemetry;
import org.jspecify.annotations.Nullable;

/**
 * Finds where measurements contradict a feeder's records, by running the twin's estimator over them.
 *
 * <p>A first pass finds the customers on a wrong phase. A second, with those moved, judges all the rest, since a wrong phase
 * would be taken for other faults.
 *
 * @param voltageErrorPu the root mean square of measured less estimated voltages, with the phases as recorded; NaN without any
 * @param correctedErrorPu the same with the phases that were found
 * @param unsolved the intervals that no power flow fits
 */
public record Audit(
        int intervals, int unsolved, double voltageErrorPu, double correctedErrorPu, List<Finding> findings) {

    /** Less than these is ordinary in a good model. */
    private static final double IMPEDANCE_SHARE = 0.05;

    private static final double SOURCE_SHARE = 0.0125;
    private static final double SENSOR_SHARE = 0.005;
    private static final double EXPORT_KW = 0.3;

    /** A meter is accused if it is wrong in this share of its readings, and in this many. */
    private static final double WRONG_SHARE = 0.05;

    private static final int LEAST_READINGS = 6;

    public Audit {
        findings = List.copyOf(findings);
    }

    public enum Kind {
        WRONG_PHASE,
        IMPEDANCE,
        SOURCE_VOLTAGE,
        UNREGISTERED_PV,
        METER_ERROR,
        SENSOR_ERROR
    }

    /** @param confidence from 0 to 1 */
    public record Finding(Kind kind, String element, String recorded, String found, double confidence) {}

    /** @param telemetry in order of time */
    public static Audit of(Feeder feeder, List<Telemetry> telemetry) {
        var first = new Pass(feeder, telemetry, true);
        List<PhaseFinder.WrongPhase> wrong =
                first.estimator.phases.findings(first.memory.records().phases());
        Map<String, Integer> phases =
                wrong.stream().collect(Collectors.toMap(PhaseFinder.WrongPhase::load, PhaseFinder.WrongPhase::found));
        Pass recorded = wrong.isEmpty() ? first : new Pass(feeder, telemetry, false);
        Pass corrected = wrong.isEmpty() ? first : new Pass(CustomerSite.moved(feeder, phases), telemetry, false);

        List<Finding> findings = new ArrayList<>();
        wrong.forEach(each -> findings.add(new Finding(
                Kind.WRONG_PHASE,
                each.load(),
                String.valueOf(Node.letter(each.recorded())),
                String.valueOf(Node.letter(each.found())),
                each.confidence())));
        findings.addAll(ofNetwork(feeder, corrected));
        corrected.meters.forEach((meter, evidence) ->
                ofMeter(feeder, meter, evidence, corrected.memory.calibration()).ifPresent(findings::add));
        return new Audit(telemetry.size(), corrected.unsolved, recorded.errorPu(), corrected.errorPu(), findings);
    }

    private static List<Finding> ofNetwork(Feeder feeder, Pass pass) {
        List<Finding> findings = new ArrayList<>();
        Calibration calibration = pass.memory.calibration();
        double deviation = Math.sqrt(calibration.covariance().get(Calibration.STATES + 1));
        if (Math.abs(calibration.impedance()) > Math.max(IMPEDANCE_SHARE, 3 * deviation)) {
            findings.add(new Finding(
                    Kind.IMPEDANCE,
                    feeder.id(),
                    "1",
                    factor(calibration.impedance()),
                    confidence(calibration.impedance() / deviation)));
        }
        double source = pass.source.getAverage();
        if (Math.abs(source) > SOURCE_SHARE) {
            findings.add(new Finding(
                    Kind.SOURCE_VOLTAGE,
                    feeder.id(),
                    "1",
                    factor(source),
                    confidence(source / Calibration.SENSOR_DOUBT)));
        }
        return findings;
    }

    private static Optional<Finding> ofMeter(Feeder feeder, Meter meter, Evidence seen, Calibration calibration) {
        double often = Math.max(LEAST_READINGS, WRONG_SHARE * seen.readings);
        Calibration.Bias bias = calibration.biasByMeter().get(meter.key());
        boolean hasDevices = meter.kind() == Meter.Kind.SITE
                && !CustomerSite.of(feeder).get(meter.index()).devices().isEmpty();
        boolean customer = meter.kind() == Meter.Kind.LOAD || meter.kind() == Meter.Kind.SITE;
        String name = meter.key();
        if (seen.outvoted >= often) {
            return Optional.of(new Finding(
                    Kind.METER_ERROR,
                    name,
                    kw(seen.reportedKw / seen.outvoted),
                    kw(seen.estimatedKw / seen.outvoted),
                    confidence(Math.sqrt(seen.outvoted))));
        } else if (seen.mismatched >= often) {
            return Optional.of(new Finding(
                    Kind.METER_ERROR,
                    name,
                    "its voltage",
                    "no voltage of this place",
                    confidence(Math.sqrt(seen.mismatched))));
        } else if (customer && !hasDevices && seen.exports >= often) {
            return Optional.of(new Finding(
                    Kind.UNREGISTERED_PV, name, kw(0), kw(seen.mostExportKw), confidence(Math.sqrt(seen.exports))));
        } else if (bias != null && Math.abs(bias.mean()) > SENSOR_SHARE + 3 * bias.doubt()) {
            return Optional.of(new Finding(
                    Kind.SENSOR_ERROR, name, "1", factor(bias.mean()), confidence(bias.mean() / bias.doubt())));
        }
        return Optional.empty();
    }

    /** Chebyshev's bound, which assumes nothing of the errors' distribution. */
    private static double confidence(double deviations) {
        return 1 - 1 / (deviations * deviations);
    }

    private static String factor(double share) {
        return String.format(Locale.ROOT, "%.3f", 1 + share);
    }

    private static String kw(double kw) {
        return String.format(Locale.ROOT, "%.1f kW", kw);
    }

    /** How often each thing was seen at one meter. The powers are sums over its outvoted readings. */
    private static final class Evidence {
        int readings;
        int outvoted;
        int mismatched;
        int exports;
        double reportedKw;
        double estimatedKw;
        double mostExportKw;
    }

    private static final class Pass {
        final Estimator estimator;
        final Map<Meter, Evidence> meters = new LinkedHashMap<>();
        final DoubleSummaryStatistics source = new DoubleSummaryStatistics();
        final DoubleSummaryStatistics squaresPu = new DoubleSummaryStatistics();
        Memory memory = Memory.EMPTY;
        int unsolved;

        Pass(Feeder feeder, List<Telemetry> intervals, boolean findsPhases) {
            var named = new Meters(feeder);
            estimator = new Estimator(
                    new NetworkModel(feeder), named, new SunModel(feeder), new DemandModel(feeder, named));
            for (Telemetry telemetry : intervals) {
                Estimator.Estimate estimate =
                        estimator.estimate(memory, telemetry, List.of()).orElse(null);
                if (estimate == null) {
                    unsolved++;
                    continue;
                }
                memory = findsPhases
                        ? estimate.memory()
                        : estimate.memory()
                                .withRecords(estimate.memory()
                                        .records()
                                        .learnt(
                                                FallbackBasis.NONE,
                                                List.of(),
                                                estimate.memory().records().meters()));
                source.accept(memory.calibration().source());
                Map<String, Calibration.Bias> biases = memory.calibration().biasByMeter();
                named.reporting(telemetry)
                        .forEach(meter -> note(
                                meter, Objects.requireNonNull(telemetry.of(meter)), biases.get(meter.key()), estimate));
            }
        }

        private void note(Meter meter, Sample sample, Calibration.@Nullable Bias bias, Estimator.Estimate estimate) {
            Evidence seen = meters.computeIfAbsent(meter, first -> new Evidence());
            seen.readings++;
            seen.exports += sample.pKw() < -EXPORT_KW ? 1 : 0;
            seen.mostExportKw = Math.max(seen.mostExportKw, -sample.pKw());
            estimate.outvoted().stream()
                    .filter(each -> each.meter().equals(meter.key()))
                    .forEach(each -> {
                        seen.outvoted++;
                        seen.reportedKw += each.reportedKw();
                        seen.estimatedKw += each.estimatedKw();
                    });
            Double volts = sample.vVolts();
            if (volts != null && volts > 0) {
                seen.mismatched += bias != null && bias.mismatched() ? 1 : 0;
                double errorPu = (volts - Measurement.volts(meter, estimate.flow()))
                        / estimate.flow().powerFlow().baseVolts(meter.connection());
                squaresPu.accept(errorPu * errorPu);
            }
        }

        double errorPu() {
            return squaresPu.getCount() == 0 ? Double.NaN : Math.sqrt(squaresPu.getAverage());
        }
    }
}
