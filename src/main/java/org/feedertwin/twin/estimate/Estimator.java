package org.feedertwin.twin.estimate;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.feedertwin.flow.Equilibrium;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Control;
import org.feedertwin.network.CustomerSite;
import org.feedertwin.network.DeviceOutput;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Network;
import org.feedertwin.network.Setpoints;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.network.Transformer;
import org.feedertwin.twin.forecast.Consumption;
import org.feedertwin.twin.forecast.DemandModel;
import org.feedertwin.twin.forecast.SunModel;
import org.feedertwin.twin.forecast.SunModel.Sighting;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Sample;
import org.feedertwin.twin.intake.Telemetry;
import org.feedertwin.twin.message.Command;
import org.jspecify.annotations.Nullable;

/** Reconstructs an interval from its readings: the devices and the sun, then the network's state, and then what that teaches. */
public final class Estimator {

    /** The standard deviation of the sun's level, as a share of the ratings: while some inverters report, and while none does. */
    private static final double SEEN_SUN = 0.03;

    private static final double UNSEEN_SUN = 0.3;

    /** A surprising reading is borne out once the other measurements pin it down to this share of itself. */
    private static final double BORNE_OUT = 0.25;

    public final PhaseFinder phases;
    private final Feeder feeder;
    private final Meters meters;
    private final NetworkModel model;
    private final SunModel sun;
    private final DemandModel demand;
    private final List<CustomerSite> sites;
    private final DeviceObserver observer;

    public Estimator(NetworkModel model, Meters meters, SunModel sun, DemandModel demand) {
        this.feeder = model.feeder();
        this.meters = meters;
        this.model = model;
        this.sun = sun;
        this.demand = demand;
        sites = CustomerSite.of(feeder);
        observer = new DeviceObserver(feeder, meters, sites);
        phases = new PhaseFinder(feeder, meters);
    }

    /**
     * An interval as it probably was.
     *
     * @param memory with what it has taught
     * @param kw and {@code kvar}: by {@link Meters#all}
     * @param sightings by device; null where it did not report
     * @param flow with every power times one plus the calibration's impedance
     * @param outvoted the readings of power that the other measurements contradict
     */
    public record Estimate(
            Memory memory,
            List<Double> kw,
            List<Double> kvar,
            List<Double> availableKw,
            List<@Nullable Sighting> sightings,
            FlowResult flow,
            double lossKw,
            List<Outvoted> outvoted,
            List<LoadVoltage> loadVoltages,
            List<Prediction> predictions) {
        /** The loads and generators as they were, times a factor. */
        public Conditions.Builder demand(double factor) {
            Network network = flow.powerFlow().feeder().network();
            Conditions.Builder conditions = Conditions.builder(flow.powerFlow().feeder());
            int loads = network.loads().size();
            IntStream.range(0, loads).forEach(j -> conditions.load(j, factor * kw.get(j), factor * kvar.get(j)));
            double scale = 1 + memory.calibration().impedance();
            IntStream.range(0, network.generators().size())
                    .forEach(g -> conditions.generator(
                            g, factor * flow.generatorKw(g) / scale, factor * flow.generatorKvar(g) / scale));
            return conditions;
        }
    }

    /** A measured voltage, beside what the model and all the other measurements make of it. */
    public record Prediction(String meter, double measuredPu, double predictedPu) {}

    public record Outvoted(String meter, double reportedKw, double estimatedKw) {}

    /**
     * Empty if no power flow fits the readings, in which case nothing should be learnt from them.
     *
     * @param sent the latest commands, whether or not they covered this interval
     */
    public Optional<Estimate> estimate(Memory memory, Telemetry heard, List<Command> sent) {
        List<MeterEvidence> evidence = MeterEvidence.after(memory.records().meters(), heard, meters, this::mayExport);
        Map<String, Sample> working = new HashMap<>(heard.samples());
        evidence.stream().filter(MeterEvidence::isStuck).forEach(stuck -> working.remove(stuck.meter()));
        return estimate(
                memory, heard.with(working), sent.isEmpty() ? memory.records().left() : sent, evidence);
    }

    private boolean mayExport(Meter meter) {
        return switch (meter.kind()) {
            case LOAD -> feeder.network().loads().get(meter.index()).kw() < 0;
            case SITE -> !sites.get(meter.index()).devices().isEmpty() || mayExport(meters.behind(meter));
            default -> true;
        };
    }

    private Optional<Estimate> estimate(
            Memory memory, Telemetry telemetry, List<Command> sent, List<MeterEvidence> evidence) {
        Instant start = telemetry.start();
        boolean consecutive = memory.leadsTo(start, feeder.rules().interval());
        PowerFlow standing = model.flow(memory);
        ControlledNetwork network = ControlledNetwork.at(standing, start).holding(telemetry.fresh());
        List<DeviceObservation> devices = observer.observe(memory, telemetry, sent, standing);
        SunModel.Estimate seen = sun.learn(memory.sun(), start, sightings(devices), consecutive);
        Consumption forecast = demand.beside(memory.demand(), telemetry);
        var calibrator =
                new Calibrator(memory.calibration(), meters, feeder.rules().interval());
        var priors = new Priors(
                meters,
                telemetry,
                forecast,
                memory.calibration().unmetered(),
                devices,
                likelyOutput(network, memory, forecast, devices, seen.availableKw()),
                calibrator);
        boolean voltages =
                priors.measurements.stream().anyMatch(each -> each.quantity() == Measurement.Quantity.VOLTAGE);
        StateEstimator.State state = new StateEstimator(
                        meters,
                        sites,
                        priors.priors,
                        forecast,
                        memory.calibration(),
                        selfActing(Command.positions(feeder.rules().commanded(), sent, start)))
                .estimate(
                        network,
                        priors.measurements,
                        calibrator.wandered(voltages),
                        sightings(devices).stream().anyMatch(Objects::nonNull) ? SEEN_SUN : UNSEEN_SUN)
                .orElse(null);
        if (state == null) {
            return Optional.empty();
        }
        Telemetry settled = settled(telemetry, state, priors);
        List<@Nullable Sighting> sightings = sightings(observer.observe(memory, settled, sent, standing));
        SunModel.Estimate sky = sun.learn(memory.sun(), start, sightings, consecutive);
        DemandModel.Estimate loads = demand.learn(memory.demand(), settled, consecutive);
        List<PhaseEvidence> onPhases =
                phases.after(memory.records().phases(), state, telemetry, model.flow(model.withoutControlled(memory)));
        Calibration calibration =
                phases.withoutMoved(calibrator.after(state), memory.records().phases(), onPhases);
        var learnt = new Memory(
                start,
                sky.memory(),
                loads.memory(),
                calibration,
                observer.obedience(memory, devices, sky.availableKw(), consecutive),
                memory.switching().then(network.positions(state.flow())).then(telemetry.fresh()),
                false,
                memory.records().learnt(fallbackBasis(memory, calibration, loads), onPhases, evidence));
        return Optional.of(new Estimate(
                learnt,
                state.kw(),
                state.kvar(),
                sky.availableKw(),
                sightings(devices),
                state.flow(),
                state.flow().lossKw() / state.scale(),
                outvoted(state),
                state.loadVoltages(),
                predictions(state, telemetry)));
    }

    private FallbackBasis fallbackBasis(Memory memory, Calibration calibration, DemandModel.Estimate loads) {
        Consumption drawn = loads.demand().withUnmeteredTimes(1 + calibration.unmetered());
        return memory.records().fallbackBasis().after(feeder, calibration, loads.memory(), drawn);
    }

    private List<Transformer> selfActing(SwitchingState commanded) {
        Set<String> controlled =
                feeder.network().controls().stream().map(Control::element).collect(Collectors.toSet());
        return feeder.network().elements().stream()
                .filter(element -> !controlled.isEmpty()
                        && element instanceof Transformer
                        && controlled.contains(element.qualifiedName()))
                .map(Transformer.class::cast)
                .filter(unit ->
                        unit.tapChanger().stepPu() > 0 && !commanded.taps().containsKey(unit.name()))
                .toList();
    }

    private static List<Prediction> predictions(StateEstimator.State state, Telemetry telemetry) {
        return state.measurements().stream()
                .filter(each -> each.measurement().quantity() == Measurement.Quantity.VOLTAGE)
                .map(each -> {
                    Meter meter = each.measurement().meter();
                    double volts = Objects.requireNonNull(
                            Objects.requireNonNull(telemetry.of(meter)).vVolts());
                    double baseVolts = state.flow().powerFlow().baseVolts(meter.connection());
                    return new Prediction(meter.key(), volts / baseVolts, (volts - each.surprise()) / baseVolts);
                })
                .toList();
    }

    private static List<Outvoted> outvoted(StateEstimator.State state) {
        return state.measurements().stream()
                .filter(each -> !each.believed() && each.measurement().quantity() == Measurement.Quantity.POWER)
                .map(each -> new Outvoted(
                        each.measurement().meter().key(),
                        each.measurement().value(),
                        each.measurement().value() - each.surprise()))
                .toList();
    }

    private static List<@Nullable Sighting> sightings(List<DeviceObservation> devices) {
        List<@Nullable Sighting> sightings = new ArrayList<>();
        devices.forEach(device -> sightings.add(device.sighting()));
        return sightings;
    }

    /** What a device did not report follows from its settings, at the voltages that the forecast loads give. */
    private List<DeviceOutput> likelyOutput(
            ControlledNetwork network,
            Memory memory,
            Consumption forecast,
            List<DeviceObservation> devices,
            List<Double> availableKw) {
        Function<double[], List<DeviceOutput>> at = voltagesPu -> IntStream.range(0, devices.size())
                .mapToObj(d -> devices.get(d).output(availableKw.get(d), voltagesPu[d]))
                .toList();
        double[] nominalPu =
                DoubleStream.generate(() -> 1).limit(devices.size()).toArray();
        if (devices.stream().noneMatch(DeviceObservation::dependsOnUnknownVoltage)) {
            return at.apply(nominalPu);
        }
        Calibration calibration = memory.calibration();
        Equilibrium rest = network.settle(
                forecast.withUnmeteredTimes(1 + calibration.unmetered())
                        .conditions(feeder)
                        .sourceScale(1 + calibration.source())
                        .build(),
                voltagesPu -> {
                    List<DeviceOutput> each = at.apply(voltagesPu);
                    return Setpoints.of(
                            each.size(),
                            d -> each.get(d).pKw(),
                            d -> each.get(d).qKvar());
                },
                null);
        return at.apply(rest.settled() ? rest.flow().deviceVoltagesPu() : nominalPu);
    }

    /**
     * The readings as the forecasts may learn them. A net meter's becomes its load's and its silent inverters'. One that was
     * outvoted is left out, and a surprise that nothing bears out is cut down.
     */
    private Telemetry settled(Telemetry telemetry, StateEstimator.State state, Priors priors) {
        Map<String, Sample> samples = new HashMap<>(telemetry.samples());
        int firstDevice = meters.uncontrolled().size();
        for (StateEstimator.Checked checked : state.measurements()) {
            Meter meter = checked.measurement().meter();
            Meter own = meters.behind(meter);
            if (checked.measurement().quantity() == Measurement.Quantity.VOLTAGE
                    || meter.kind() == Meter.Kind.BRANCH
                    || (meter.kind() == Meter.Kind.SITE && telemetry.of(own) != null)) {
                continue;
            }
            int m = own.index()
                    + (own.kind() == Meter.Kind.GENERATOR
                            ? feeder.network().loads().size()
                            : 0);
            double kw = state.kw().get(m);
            double mostKw = checked.expected() < BORNE_OUT * Math.abs(kw)
                    ? Double.POSITIVE_INFINITY
                    : priors.unsurprisingKw.get(m);
            double share = Math.min(1, mostKw / Math.abs(kw));
            samples.remove(own.key());
            if (checked.believed()) {
                samples.put(
                        own.key(), new Sample(share * kw, share * state.kvar().get(m), null, null));
                for (int d : meter.kind() == Meter.Kind.SITE ? sites.get(m).devices() : List.<Integer>of()) {
                    samples.putIfAbsent(
                            meters.device(d).key(),
                            new Sample(Math.max(0, state.kw().get(firstDevice + d)), null, null, null));
                }
            }
        }
        return new Telemetry(telemetry.start(), samples);
    }
}
