package org.feedertwin.twin.audit;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.feedertwin.network.CustomerSite;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Load;
import org.feedertwin.network.Node;
import org.feedertwin.twin.estimate.Calibration;
import org.feedertwin.twin.estimate.PhaseFinder;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Sample;
import org.feedertwin.twin.intake.Telemetry;

/**
 * Finds where measurements contradict a feeder's records, by running the twin's estimator over them.
 *
 * <p>Each fault would be taken for others, so the grossest are found and put right first: stuck and shifted meters, then
 * customers on a wrong phase. What is left of the voltages is then put down to impedances, meters' scales and PV.
 *
 * @param starts of the intervals, which a finding's evidence follows
 * @param unsolved the intervals that no power flow fits
 * @param voltageErrorPu the root mean square of measured less estimated voltages, with the phases as recorded; NaN without any
 * @param correctedErrorPu the same with the phases that were found
 * @param unsettled what these measurements cannot tell, and which sensor would
 */
public record Audit(
        List<Instant> starts,
        int unsolved,
        double voltageErrorPu,
        double correctedErrorPu,
        List<Finding> findings,
        Corrections corrections,
        List<String> unsettled) {
    /** Less than these is ordinary in a good model. */
    private static final double IMPEDANCE_SHARE = 0.05;

    private static final double SECTION_SHARE = 0.25;
    private static final double SCALE_SHARE = 0.25;
    private static final double PANELS_KW = 1;
    private static final double SOURCE_SHARE = 0.0125;
    private static final double SENSOR_SHARE = 0.005;

    /** With fewer of the loads metered, the guesses at the rest would be taken for faults. */
    private static final double METERED_SHARE = 0.8;

    /** A meter is accused if it is wrong in this share of its readings, and in this many. */
    private static final double WRONG_SHARE = 0.05;

    private static final int LEAST_READINGS = 6;

    /**
     * @param phases by load, from 1 to 3
     * @param impedances the factor on each line, by its qualified name
     */
    public record Corrections(Map<String, Integer> phases, Map<String, Double> impedances) {}

    /** @param telemetry in order of time */
    public static Audit of(Feeder feeder, List<Telemetry> telemetry) {
        List<Instant> starts = telemetry.stream().map(Telemetry::start).toList();
        var first = new EstimatorPass(feeder, telemetry, true);
        List<Finding> findings = new ArrayList<>(MeterClocks.of(first, starts));
        List<Telemetry> sound = without(telemetry, findings);
        EstimatorPass phased = findings.isEmpty() ? first : new EstimatorPass(feeder, sound, true);
        List<PhaseFinder.WrongPhase> wrong =
                phased.estimator.phases.findings(phased.memory.records().phases());
        Map<String, Integer> phases = new TreeMap<>();
        wrong.forEach(each -> phases.put(each.load(), each.found()));
        EstimatorPass recorded = wrong.isEmpty() ? phased : new EstimatorPass(feeder, sound, false);
        EstimatorPass corrected =
                wrong.isEmpty() ? phased : new EstimatorPass(CustomerSite.moved(feeder, phases), sound, false);
        findings.addAll(
                0,
                wrong.stream().map(each -> ofPhase(each, recorded, corrected)).toList());

        List<String> unmetered = feeder.network().loads().stream()
                .map(Load::name)
                .filter(load -> voltageMeters(load, List.of())
                        .noneMatch(name -> corrected.meters.containsKey(corrected.named.named(name))))
                .toList();
        boolean wellMetered = unmetered.size()
                <= (1 - METERED_SHARE) * feeder.network().loads().size();
        Map<String, Double> impedances = new TreeMap<>();
        findings.addAll(
                wellMetered
                        ? explained(corrected, impedances)
                        : ofImpedance(corrected).stream().toList());
        ofSource(corrected).ifPresent(findings::add);
        boolean nothingLocal = findings.stream()
                .allMatch(each -> each.evidence() == null
                        || each.kind() == Finding.Kind.WRONG_PHASE
                        || each.element().equals(feeder.id()));
        Set<String> named = findings.stream().map(Finding::element).collect(Collectors.toSet());
        corrected.meters.forEach((meter, seen) -> ofMeter(corrected, meter, seen)
                .filter(each ->
                        !named.contains(each.element()) && (nothingLocal || each.kind() != Finding.Kind.SENSOR_ERROR))
                .ifPresent(findings::add));
        return new Audit(
                starts,
                starts.size() - (int) corrected.solved().count(),
                recorded.errorPu(),
                corrected.errorPu(),
                List.copyOf(findings),
                new Corrections(phases, impedances),
                unsettled(corrected, wellMetered ? List.of() : unmetered));
    }

    static double often(EstimatorPass.Seen seen) {
        return Math.max(LEAST_READINGS, WRONG_SHARE * seen.readings);
    }

    private static List<Telemetry> without(List<Telemetry> telemetry, List<Finding> meters) {
        return telemetry.stream()
                .map(interval -> {
                    Map<String, Sample> kept = new HashMap<>(interval.samples());
                    meters.forEach(finding -> kept.remove(finding.element()));
                    return interval.with(kept);
                })
                .toList();
    }

    private static Stream<String> voltageMeters(String load, List<String> devices) {
        return Stream.concat(Stream.of("load." + load, "site." + load), devices.stream());
    }

    private static Optional<String> voltageMeter(EstimatorPass pass, String load, List<String> devices) {
        return voltageMeters(load, devices)
                .filter(name -> DoubleStream.of(pass.residualPu(name)).anyMatch(Double::isFinite))
                .findFirst();
    }

    private static Finding ofPhase(PhaseFinder.WrongPhase wrong, EstimatorPass recorded, EstimatorPass corrected) {
        return new Finding(
                Finding.Kind.WRONG_PHASE,
                wrong.load(),
                String.valueOf(Node.letter(wrong.recorded())),
                String.valueOf(Node.letter(wrong.found())),
                wrong.confidence(),
                wrong.sure() ? "" : "not yet certain; more days would tell",
                voltageMeter(recorded, wrong.load(), wrong.devices())
                        .map(meter ->
                                new Finding.Evidence(meter, recorded.residualPu(meter), corrected.residualPu(meter)))
                        .orElse(null));
    }

    private static List<Finding> explained(EstimatorPass pass, Map<String, Double> impedances) {
        var suspects = new Suspects(pass);
        if (suspects.meters.size() < 3) {
            return ofImpedance(pass).stream().toList();
        }
        var explanation = new Explanation(suspects);
        List<Finding> findings = new ArrayList<>();
        for (Explanation.Fault fault : explanation.faults) {
            Suspects.Suspect suspect = fault.suspect();
            double size = fault.size();
            boolean material =
                    switch (suspect.kind()) {
                        case IMPEDANCE ->
                            Math.abs(size) > (suspect.lines().isEmpty() ? IMPEDANCE_SHARE : SECTION_SHARE);
                        case METER_ERROR -> Math.abs(size) > SCALE_SHARE;
                        default -> size > PANELS_KW;
                    };
            if (material && fault.deviations() > LEAST_READINGS) {
                boolean pv = suspect.kind() == Finding.Kind.UNREGISTERED_PV;
                Suspects.Suspect rival = fault.rival();
                String note = rival != null
                        ? rival.element() + " fits nearly as well; a power sensor at bus " + suspect.bus()
                                + " would tell"
                        : suspect.kind() == Finding.Kind.METER_ERROR
                                ? size < -1.5 ? "its sign is reversed" : "its power must be multiplied by this"
                                : "";
                findings.add(Finding.of(
                                suspect.kind(),
                                suspect.element(),
                                pv ? Finding.kw(0) : "1",
                                pv ? Finding.kw(size) : Finding.factor(size),
                                fault.deviations())
                        .with(note, explanation.evidence(fault)));
                suspect.lines().forEach(line -> impedances.put(line, 1 + size));
            }
        }
        return findings;
    }

    private static Optional<Finding> ofImpedance(EstimatorPass pass) {
        Calibration calibration = pass.memory.calibration();
        double share = calibration.impedance();
        return Math.abs(share) > Math.max(IMPEDANCE_SHARE, 3 * calibration.impedanceDeviation())
                ? Optional.of(Finding.of(
                        Finding.Kind.IMPEDANCE,
                        pass.feeder.id(),
                        "1",
                        Finding.factor(share),
                        share / calibration.impedanceDeviation()))
                : Optional.empty();
    }

    private static Optional<Finding> ofSource(EstimatorPass pass) {
        double share = pass.solved()
                .mapToDouble(estimate -> estimate.memory().calibration().source())
                .average()
                .orElse(0);
        return Math.abs(share) > SOURCE_SHARE
                ? Optional.of(new Finding(
                        Finding.Kind.SOURCE_VOLTAGE,
                        pass.feeder.id(),
                        "1",
                        Finding.factor(share),
                        1 - Math.pow(Calibration.SENSOR_DOUBT / share, 2),
                        "a transformer on another tap, or the grid above it; a voltage on its primary would tell",
                        null))
                : Optional.empty();
    }

    private static Optional<Finding> ofMeter(EstimatorPass pass, Meter meter, EstimatorPass.Seen seen) {
        Calibration.Bias bias = pass.memory.calibration().biasByMeter().get(meter.key());
        boolean mayExport = meter.kind() == Meter.Kind.SITE
                ? !CustomerSite.of(pass.feeder).get(meter.index()).devices().isEmpty()
                : meter.kind() != Meter.Kind.LOAD;
        String name = meter.key();
        if (seen.outvoted >= often(seen)) {
            return Optional.of(Finding.of(
                    Finding.Kind.METER_ERROR,
                    name,
                    "its power",
                    "contradicted in " + seen.outvoted + " intervals",
                    Math.sqrt(seen.outvoted)));
        } else if (seen.mismatched >= often(seen)) {
            return Optional.of(Finding.of(
                    Finding.Kind.METER_ERROR,
                    name,
                    "its voltage",
                    "no voltage of this place",
                    Math.sqrt(seen.mismatched)));
        } else if (!mayExport && seen.exports >= often(seen)) {
            // Panels do not export at night.
            return Optional.of(
                    seen.exports > seen.readings / 2
                            ? Finding.of(Finding.Kind.METER_ERROR, name, "1", "-1", Math.sqrt(seen.exports))
                            : Finding.of(
                                    Finding.Kind.UNREGISTERED_PV,
                                    name,
                                    Finding.kw(0),
                                    Finding.kw(seen.mostExportKw),
                                    Math.sqrt(seen.exports)));
        } else if (bias != null && Math.abs(bias.mean()) > SENSOR_SHARE + 3 * bias.doubt()) {
            double[] before = seen.residualPu();
            return Optional.of(Finding.of(
                            Finding.Kind.SENSOR_ERROR,
                            name,
                            "1",
                            Finding.factor(bias.mean()),
                            bias.mean() / bias.doubt())
                    .with(
                            "",
                            new Finding.Evidence(
                                    name,
                                    before,
                                    DoubleStream.of(before)
                                            .map(pu -> pu - bias.mean())
                                            .toArray())));
        }
        return Optional.empty();
    }

    private static List<String> unsettled(EstimatorPass pass, List<String> unmetered) {
        List<List<Integer>> devices = CustomerSite.movingTogether(pass.feeder);
        List<String> unseen = CustomerSite.onOnePhaseOfThree(pass.feeder).stream()
                .filter(load -> voltageMeter(
                                pass,
                                pass.feeder.network().loads().get(load).name(),
                                devices.get(load).stream()
                                        .map(d -> pass.named.device(d).key())
                                        .toList())
                        .isEmpty())
                .map(load -> pass.feeder.network().loads().get(load).name())
                .toList();
        return Stream.of(
                        unseen.isEmpty()
                                ? ""
                                : "The phases of " + some(unseen)
                                        + " are not checked. Each needs a voltage from its own meter or inverter.",
                        unmetered.isEmpty()
                                ? ""
                                : "Sections' impedances, meters' scales and PV that no meter sees are not checked. They need the power of four loads in five, and "
                                        + some(unmetered) + " have no meter.")
                .filter(text -> !text.isEmpty())
                .toList();
    }

    private static String some(List<String> names) {
        return names.size() <= 3
                ? String.join(", ", names)
                : String.join(", ", names.subList(0, 3)) + " and " + (names.size() - 3) + " more";
    }
}
