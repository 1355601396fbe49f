package org.feedertwin.twin.estimate;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.flow.Equilibrium;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.CustomerSite;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceOutput;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Setpoints;
import org.feedertwin.twin.estimate.Calibrator.Observation;
import org.feedertwin.twin.forecast.Consumption;
import org.feedertwin.twin.forecast.DemandModel;
import org.feedertwin.twin.forecast.Smoothing;
import org.feedertwin.twin.forecast.SunModel;
import org.feedertwin.twin.forecast.SunModel.Sighting;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Sample;
import org.feedertwin.twin.intake.Telemetry;
import org.feedertwin.twin.message.Command;
import org.jspecify.annotations.Nullable;

/** Reconstructs an interval from its readings: the sun, the loads, each device's compliance, and then the network. */
public final class Estimator {
    private final Feeder feeder;
    private final Meters meters;
    private final Model model;
    private final SunModel sun;
    private final DemandModel demand;
    private final Set<String> keys;
    private final Map<Integer, CustomerSite> sites = new HashMap<>();

    public Estimator(Model model, Meters meters, SunModel sun, DemandModel demand) {
        this.feeder = model.feeder();
        this.meters = meters;
        this.model = model;
        this.sun = sun;
        this.demand = demand;
        this.keys = meters.all().stream().map(Meter::key).collect(Collectors.toSet());
        CustomerSite.of(feeder).forEach(site -> site.devices().forEach(d -> sites.put(d, site)));
    }

    /**
     * An interval as it probably was.
     *
     * @param memory with what it has taught
     * @param sightings by device; null where it did not report
     */
    public record Estimate(
            Memory memory,
            Consumption consumption,
            List<Double> availableKw,
            List<@Nullable Sighting> sightings,
            Setpoints output,
            double lossKw) {}

    /**
     * Empty if no power flow fits the readings, in which case nothing should be learnt from them.
     *
     * @param sent the latest commands, whether or not they covered this interval
     */
    public Optional<Estimate> estimate(Memory memory, Telemetry telemetry, List<Command> sent) {
        Instant start = telemetry.start();
        Duration interval = feeder.rules().interval();
        boolean consecutive = memory.leadsTo(start, interval);
        PowerFlow standing = model.flow(memory.switching());
        ControlledNetwork network = ControlledNetwork.at(standing, start).holding(telemetry.fresh());
        List<DeviceObservation> devices = observe(memory, telemetry, sent, standing);
        List<@Nullable Sighting> sightings = new ArrayList<>();
        devices.forEach(device -> sightings.add(device.sighting()));
        SunModel.Estimate sky = sun.learn(memory.sun(), start, sightings, consecutive);
        DemandModel.Estimate loads = demand.learn(memory.demand(), telemetry, consecutive);

        Calibration before = memory.calibration();
        Consumption consumption = loads.demand().withUnmeteredTimes(1 + before.unmetered());
        Conditions conditions =
                consumption.conditions(feeder).sourceScale(1 + before.source()).build();
        Equilibrium rest =
                network.settle(conditions, voltagesPu -> output(devices, sky.availableKw(), voltagesPu), null);
        FlowResult settled = rest.flow();
        Setpoints output = rest.output();
        if (!rest.settled()) {
            return Optional.empty();
        }
        List<Observation> observations =
                new Residuals(meters, settled, conditions, output).of(telemetry, loads.demand());
        Calibration calibration = Calibrator.learn(before, observations, keys, interval);
        Memory learnt = new Memory(
                start,
                sky.memory(),
                loads.memory(),
                calibration,
                obedience(memory, devices, sky.availableKw()),
                memory.switching().then(network.positions(settled)),
                false,
                memory.fallbackBasis().after(feeder, calibration, loads.memory(), consumption),
                null);
        return Optional.of(new Estimate(
                learnt,
                loads.demand().withUnmeteredTimes(1 + calibration.unmetered()),
                sky.availableKw(),
                sightings,
                output,
                settled.lossKw()));
    }

    private List<DeviceObservation> observe(
            Memory memory, Telemetry telemetry, List<Command> sent, PowerFlow standing) {
        Map<String, Command> commands = new HashMap<>();
        sent.forEach(command -> commands.put(command.device(), command));
        List<ComplianceRecord> compliance = memory.obedience().of(feeder.devices());
        List<DeviceObservation> observations = new ArrayList<>();
        for (int d = 0; d < compliance.size(); d++) {
            Device device = feeder.devices().get(d);
            Command command = commands.get(device.id());
            Sample sample = standing.isSupplied(d) ? telemetry.of(meters.device(d)) : null;
            Double volts = sample == null ? null : sample.vVolts();
            observations.add(new DeviceObservation(
                    device,
                    sample,
                    command,
                    command != null && command.validFrom().equals(telemetry.start()),
                    compliance.get(d),
                    volts == null ? null : volts / standing.baseVolts(device.connection()),
                    restOfSiteKw(d, telemetry)));
        }
        return observations;
    }

    /** Its site's load, less what the other devices there gave; null unless they all reported. */
    private @Nullable Double restOfSiteKw(int device, Telemetry telemetry) {
        CustomerSite site = sites.get(device);
        if (site == null) {
            return 0.0;
        }
        List<Meter> others = Stream.concat(
                        Stream.of(meters.all().get(site.load())),
                        site.devices().stream().filter(d -> d != device).map(meters::device))
                .toList();
        double kw = 0;
        for (Meter meter : others) {
            Sample sample = telemetry.of(meter);
            if (sample == null) {
                return null;
            }
            kw += meter.kind() == Meter.Kind.LOAD ? sample.pKw() : -sample.pKw();
        }
        return kw;
    }

    private static Setpoints output(List<DeviceObservation> devices, List<Double> availableKw, double[] voltagesPu) {
        List<DeviceOutput> each = IntStream.range(0, voltagesPu.length)
                .mapToObj(d -> devices.get(d).output(availableKw.get(d), voltagesPu[d]))
                .toList();
        return Setpoints.of(
                each.size(), d -> each.get(d).pKw(), d -> each.get(d).qKvar());
    }

    private Obedience obedience(Memory memory, List<DeviceObservation> devices, List<Double> availableKw) {
        List<ComplianceRecord> judged = new ArrayList<>();
        int lapses = 0;
        for (int i = 0; i < devices.size(); i++) {
            ComplianceRecord before = devices.get(i).compliance();
            ComplianceRecord after = devices.get(i).judged(availableKw.get(i), memory.interrupted());
            judged.add(after);
            if ((after.silent() == 0 && before.silent() == 1) || (after.hasLapsed() && !before.hasLapsed())) {
                lapses++;
            }
        }
        double rate = (double) lapses / Math.max(1, devices.size());
        // A small fleet needs longer to show a rate.
        double weight = Math.min(0.05, devices.size() / 1000.0);
        return new Obedience(Smoothing.toward(memory.obedience().lossRate(), rate, weight), judged);
    }
}
