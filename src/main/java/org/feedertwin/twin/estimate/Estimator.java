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
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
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
import org.feedertwin.twin.intake.Telemetry;
import org.feedertwin.twin.message.Command;
import org.jspecify.annotations.Nullable;

/** Reconstructs an interval from its readings: the sun, the loads, each device's conduct, and then the network. */
public final class Estimator {
    private final Feeder feeder;
    private final Meters meters;
    private final Model model;
    private final SunModel sun;
    private final DemandModel demand;
    private final Set<String> keys;

    public Estimator(Model model, Meters meters, SunModel sun, DemandModel demand) {
        this.feeder = model.feeder();
        this.meters = meters;
        this.model = model;
        this.sun = sun;
        this.demand = demand;
        this.keys = meters.all().stream().map(Meter::key).collect(Collectors.toSet());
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
        Grid network = Grid.at(standing, start).holding(telemetry.fresh());
        Map<String, Command> commands = new HashMap<>();
        sent.forEach(command -> commands.put(command.device(), command));
        List<Conduct> conduct = memory.obedience().of(feeder.devices());
        List<Witness> witnesses = new ArrayList<>();
        for (int i = 0; i < conduct.size(); i++) {
            Device device = feeder.devices().get(i);
            Command command = commands.get(device.id());
            boolean supplied = standing.isSupplied(i);
            boolean inForce = command != null && command.validFrom().equals(start);
            witnesses.add(new Witness(
                    device, supplied ? telemetry.of(meters.device(i)) : null, command, inForce, conduct.get(i)));
        }
        List<@Nullable Sighting> sightings = new ArrayList<>();
        witnesses.forEach(witness -> sightings.add(witness.sighting()));
        SunModel.Estimate sky = sun.learn(memory.sun(), start, sightings, consecutive);
        DemandModel.Estimate loads = demand.learn(memory.demand(), telemetry, consecutive);

        Setpoints output = output(witnesses, sky.availableKw());
        Calibration before = memory.calibration();
        Consumption consumption = loads.demand().withUnmeteredTimes(1 + before.unmetered());
        Conditions conditions =
                consumption.conditions(feeder).sourceScale(1 + before.source()).build();
        FlowResult settled = network.solve(conditions, output, null);
        if (!settled.converged()) {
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
                obedience(memory, witnesses, sky.availableKw()),
                memory.switching().then(network.positions(settled)),
                false);
        return Optional.of(new Estimate(
                learnt,
                loads.demand().withUnmeteredTimes(1 + calibration.unmetered()),
                sky.availableKw(),
                sightings,
                output,
                settled.lossKw()));
    }

    private static Setpoints output(List<Witness> witnesses, List<Double> availableKw) {
        double[] kw = new double[witnesses.size()];
        double[] kvar = new double[witnesses.size()];
        for (int i = 0; i < kw.length; i++) {
            kvar[i] = witnesses.get(i).kvar(availableKw.get(i));
            kw[i] = witnesses.get(i).kw(availableKw.get(i));
        }
        return new Setpoints(kw, kvar);
    }

    private Obedience obedience(Memory memory, List<Witness> witnesses, List<Double> availableKw) {
        List<Conduct> judged = new ArrayList<>();
        int lapses = 0;
        for (int i = 0; i < witnesses.size(); i++) {
            Conduct before = witnesses.get(i).conduct();
            Conduct after = witnesses.get(i).judged(availableKw.get(i), memory.interrupted());
            judged.add(after);
            if ((after.silent() == 0 && before.silent() == 1) || (after.hasLapsed() && !before.hasLapsed())) {
                lapses++;
            }
        }
        double rate = (double) lapses / Math.max(1, witnesses.size());
        // A small fleet needs longer to show a rate.
        double weight = Math.min(0.05, witnesses.size() / 1000.0);
        return new Obedience(Smoothing.toward(memory.obedience().lossRate(), rate, weight), judged);
    }
}
