package org.feedertwin.twin.estimate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Network;
import org.feedertwin.network.Setpoints;
import org.feedertwin.twin.estimate.Calibrator.Observation;
import org.feedertwin.twin.forecast.Consumption;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Sample;
import org.feedertwin.twin.intake.Telemetry;

/**
 * Compares measured voltages with a power flow's. Derivatives come from nearby power flows; that by the impedances is
 * that by all powers, since scaling either moves the voltages alike.
 */
final class Residuals {
    private static final double SOURCE_STEP = 0.01;
    private static final double POWER_STEP = -0.1;

    /** Below this share of its bus's base, the model has a meter without supply. */
    private static final double DEAD = 0.3;

    private final Meters meters;
    private final FlowResult flow;
    private final Conditions conditions;
    private final Setpoints output;

    Residuals(Meters meters, FlowResult flow, Conditions conditions, Setpoints output) {
        this.meters = meters;
        this.flow = flow;
        this.conditions = conditions;
        this.output = output;
    }

    /** @param guess the loads before any correction of the unmetered ones */
    List<Observation> of(Telemetry telemetry, Consumption guess) {
        if (telemetry.samples().values().stream().allMatch(sample -> sample.vVolts() == null)) {
            return List.of();
        }
        FlowResult raised = near(conditions.toBuilder().sourceScale(conditions.sourceScale() + SOURCE_STEP), output);
        FlowResult lighter = lighter();
        FlowResult emptier = emptier(guess);
        List<Observation> observations = new ArrayList<>();
        if (!raised.converged() || !lighter.converged() || !emptier.converged()) {
            return observations;
        }
        for (Meter meter : meters.all()) {
            Sample sample = telemetry.of(meter);
            Double measured = sample == null ? null : sample.vVolts();
            double volts = measured == null ? 0 : volts(flow, meter);
            if (measured != null && volts > DEAD * meter.baseVolts()) {
                observations.add(new Observation(
                        meter.key(),
                        meter.kind() == Meter.Kind.DEVICE,
                        measured / volts - 1,
                        (volts(raised, meter) / volts - 1) / SOURCE_STEP,
                        (volts(lighter, meter) / volts - 1) / POWER_STEP,
                        (volts(emptier, meter) / volts - 1) / POWER_STEP));
            }
        }
        return observations;
    }

    private FlowResult lighter() {
        double factor = 1 + POWER_STEP;
        Network network = flow.powerFlow().feeder().network();
        Conditions.Builder changed = conditions.toBuilder();
        for (int i = 0; i < network.loads().size(); i++) {
            changed.load(i, factor * conditions.loadKw(i), factor * conditions.loadKvar(i));
        }
        for (int i = 0; i < network.generators().size(); i++) {
            if (conditions.hasGeneratorReading(i)) {
                changed.generator(i, factor * conditions.generatorKw(i), factor * conditions.generatorKvar(i));
            }
        }
        double[] kw = new double[output.size()];
        double[] kvar = new double[output.size()];
        Arrays.setAll(kw, i -> factor * output.pKw(i));
        Arrays.setAll(kvar, i -> factor * output.qKvar(i));
        return near(changed, new Setpoints(kw, kvar));
    }

    private FlowResult emptier(Consumption guess) {
        Conditions.Builder changed = conditions.toBuilder();
        boolean any = false;
        for (int i = 0; i < guess.draws().size(); i++) {
            Consumption.Draw draw = guess.draws().get(i);
            if (draw.basis() == Consumption.Basis.UNMETERED) {
                changed.load(
                        i,
                        conditions.loadKw(i) + POWER_STEP * draw.kw(),
                        conditions.loadKvar(i) + POWER_STEP * draw.kvar());
                any = true;
            }
        }
        return any ? near(changed, output) : flow;
    }

    private FlowResult near(Conditions.Builder changed, Setpoints setpoints) {
        return flow.powerFlow().solve(changed.build(), setpoints, flow);
    }

    private static double volts(FlowResult result, Meter meter) {
        List<Double> pairs = result.pairVolts(meter.connection());
        double sum = 0;
        for (double volts : pairs) {
            sum += volts;
        }
        return sum / pairs.size();
    }
}
