package org.feedertwin.twin.estimate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.Sensitivity;
import org.feedertwin.network.Connection;
import org.feedertwin.network.CustomerSite;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Setpoints;
import org.feedertwin.twin.forecast.Consumption;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Sample;
import org.feedertwin.twin.intake.Telemetry;

/**
 * Finds customers that are recorded on the wrong phase.
 *
 * <p>Were a customer who injects P on phase k instead of j, it would measure the model's V_k + (S_jj − S_kj) P, where S is
 * the sensitivity of its bus's voltages to its own power. The phase whose prediction leaves the least variance is the
 * likeliest. A customer is a load and the devices behind its meter, and is moved in the model once the odds are long.
 */
public final class PhaseFinder {

    /** The logarithms of the odds at which another phase is suspected, and taken up; each needs its ratio of variances too. */
    private static final double SUSPECTED_ODDS = 5;

    private static final double SUSPECTED_RATIO = 2;
    private static final double SURE_ODDS = 7;
    private static final double SURE_RATIO = 2.5;

    /** The others' evidence was gathered under a model that was then wrong, so it counts for this much once one is moved. */
    private static final double KEPT_SHARE = 0.25;

    private final Feeder feeder;
    private final Meters meters;
    private final List<List<Integer>> devicesOf;
    private final Memo<Map<String, Integer>, Map<Integer, double[]>> ownEffects = new Memo<>(1);

    /** @param sure whether the model has been corrected */
    public record WrongPhase(
            String load, List<String> devices, int recorded, int found, double confidence, boolean sure) {}

    PhaseFinder(Feeder feeder, Meters meters) {
        this.feeder = feeder;
        this.meters = meters;
        devicesOf = CustomerSite.movingTogether(feeder);
    }

    /** The customers that the evidence has moved, by load. */
    static Map<String, Integer> corrections(List<PhaseEvidence> evidence) {
        return evidence.stream()
                .filter(each -> each.phase() != 0)
                .collect(Collectors.toMap(PhaseEvidence::load, PhaseEvidence::phase));
    }

    List<PhaseEvidence> after(
            List<PhaseEvidence> before, StateEstimator.State state, Telemetry telemetry, PowerFlow corrected) {
        Map<Integer, double[]> effects = ownEffects.get(corrections(before), () -> ownEffects(corrected));
        Map<String, PhaseEvidence> evidence = new TreeMap<>();
        before.stream()
                .filter(each -> meters.named("load." + each.load()) != null)
                .forEach(each -> evidence.put(each.load(), each));
        effects.forEach((load, effect) -> residuals(load, effect, state, telemetry)
                .ifPresent(residuals -> evidence.compute(
                        feeder.network().loads().get(load).name(),
                        (name, old) -> (old == null ? PhaseEvidence.none(name, 0, 0) : old).plus(residuals))));
        if (evidence.values().stream().noneMatch(this::isSure)) {
            return List.copyOf(evidence.values());
        }
        return evidence.values().stream()
                .map(each -> isSure(each)
                        ? PhaseEvidence.none(
                                each.load(),
                                each.likeliest() == recorded(each) ? 0 : each.likeliest(),
                                confidence(each))
                        : new PhaseEvidence(
                                each.load(),
                                each.phase(),
                                Math.floor(KEPT_SHARE * each.weight()),
                                each.means(),
                                each.variances(),
                                each.confidence()))
                .toList();
    }

    /** What a moved customer's meters seemed to read wrong was their phase, so they start afresh. */
    Calibration withoutMoved(Calibration calibration, List<PhaseEvidence> before, List<PhaseEvidence> after) {
        Map<String, Integer> earlier = corrections(before);
        Set<String> moved = after.stream()
                .filter(each -> each.phase() != earlier.getOrDefault(each.load(), 0))
                .flatMap(each -> metersOf(Objects.requireNonNull(meters.named("load." + each.load()))
                        .index()))
                .collect(Collectors.toSet());
        return calibration.withBiases(calibration.biases().stream()
                .filter(bias -> !moved.contains(bias.meter()))
                .toList());
    }

    /** The best for its voltage first. */
    private Stream<String> metersOf(int load) {
        String name = feeder.network().loads().get(load).name();
        return Stream.concat(
                Stream.of("load." + name, "site." + name),
                devicesOf.get(load).stream().map(d -> meters.device(d).key()));
    }

    /** What has been corrected, and what is suspected. */
    public List<WrongPhase> findings(List<PhaseEvidence> evidence) {
        List<WrongPhase> found = new ArrayList<>();
        for (PhaseEvidence each : evidence) {
            Meter load = meters.named("load." + each.load());
            if (load != null
                    && (each.phase() != 0
                            || (each.logOdds(present(each)) > SUSPECTED_ODDS
                                    && each.ratio(present(each)) > SUSPECTED_RATIO))) {
                boolean sure = each.phase() != 0;
                found.add(new WrongPhase(
                        each.load(),
                        devicesOf.get(load.index()).stream()
                                .map(d -> feeder.devices().get(d).id())
                                .toList(),
                        recorded(each),
                        sure ? each.phase() : each.likeliest(),
                        sure ? each.confidence() : confidence(each),
                        sure));
            }
        }
        return found;
    }

    private int recorded(PhaseEvidence evidence) {
        return Math.min(
                3,
                Objects.requireNonNull(meters.named("load." + evidence.load()))
                        .connection()
                        .pairs()
                        .get(0)
                        .from());
    }

    private int present(PhaseEvidence evidence) {
        return evidence.phase() == 0 ? recorded(evidence) : evidence.phase();
    }

    private boolean isSure(PhaseEvidence evidence) {
        return evidence.ratio(present(evidence)) > SURE_RATIO
                && evidence.logOdds(present(evidence)) > SURE_ODDS
                && IntStream.rangeClosed(1, 3)
                        .allMatch(
                                phase -> phase == evidence.likeliest() || evidence.logOdds(phase) > SUSPECTED_ODDS / 2);
    }

    private static double confidence(PhaseEvidence evidence) {
        return 1
                / IntStream.rangeClosed(1, 3)
                        .mapToDouble(phase -> StrictMath.exp(-evidence.logOdds(phase)))
                        .sum();
    }

    /** For each load that could be on another phase, S_jj − S_kj for each k, in volts for each kW and then each kvar. */
    private Map<Integer, double[]> ownEffects(PowerFlow network) {
        Feeder corrected = network.feeder();
        Map<Integer, double[]> effects = new TreeMap<>();
        List<Integer> movable = CustomerSite.onOnePhaseOfThree(corrected);
        FlowResult idle = movable.isEmpty()
                ? null
                : network.solve(
                        Consumption.stated(corrected.network(), 0, 0)
                                .conditions(corrected)
                                .build(),
                        Setpoints.of(corrected.devices().size(), d -> 0, d -> 0));
        Sensitivity sensitivity = idle != null && idle.converged() ? idle.sensitivity() : null;
        for (int k = 0; sensitivity != null && k < movable.size(); k++) {
            int load = movable.get(k);
            Connection own = corrected.network().loads().get(load).connection();
            List<Sensitivity.Gradient> phases = IntStream.rangeClosed(1, 3)
                    .mapToObj(own::onPhase)
                    .map(sensitivity::ofPairVolts)
                    .toList();
            Sensitivity.Gradient self = phases.get(own.pairs().get(0).from() - 1);
            effects.put(
                    load,
                    DoubleStream.concat(
                                    phases.stream().mapToDouble(other -> other.perLoadKw(load) - self.perLoadKw(load)),
                                    phases.stream()
                                            .mapToDouble(other -> other.perLoadKvar(load) - self.perLoadKvar(load)))
                            .toArray());
        }
        return effects;
    }

    /** Of the customer's best voltage meter, if it has one and its load is known. */
    private Optional<double[]> residuals(int load, double[] effect, StateEstimator.State state, Telemetry telemetry) {
        Optional<Double> measured = metersOf(load)
                .map(telemetry.samples()::get)
                .filter(Objects::nonNull)
                .map(Sample::vVolts)
                .filter(Objects::nonNull)
                .findFirst();
        int firstDevice = meters.uncontrolled().size();
        double kw = devicesOf.get(load).stream()
                        .mapToDouble(d -> state.kw().get(firstDevice + d))
                        .sum()
                - state.kw().get(load);
        double kvar = devicesOf.get(load).stream()
                        .mapToDouble(d -> state.kvar().get(firstDevice + d))
                        .sum()
                - state.kvar().get(load);
        Connection own =
                state.flow().powerFlow().feeder().network().loads().get(load).connection();
        return measured.map(volts -> IntStream.range(0, 3)
                        .mapToDouble(k -> volts
                                        / (state.flow()
                                                        .pairVolts(own.onPhase(k + 1))
                                                        .get(0)
                                                + state.scale() * (effect[k] * kw + effect[3 + k] * kvar))
                                - 1)
                        .toArray())
                .filter(residuals ->
                        Arrays.stream(residuals).map(Math::abs).min().orElseThrow() < StateEstimator.MISMATCH
                                && Arrays.stream(residuals).allMatch(Double::isFinite));
    }
}
