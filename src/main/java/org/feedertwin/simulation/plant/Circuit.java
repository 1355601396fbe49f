package org.feedertwin.simulation.plant;

import java.time.Instant;
import java.time.LocalTime;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.VoltagePoint;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.network.Setpoints;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.simulation.plant.Chance.Purpose;
import org.jspecify.annotations.Nullable;

/**
 * The physical feeder. Its taps and capacitors stay where the last interval left them.
 *
 * <p>Devices respond to their voltage within seconds, and taps within a minute. So an interval settles by finding the
 * fixed point x = behaviour(voltages(x)) of the injections x at the present taps, then letting the controls act, until
 * they rest. The fixed point is found by relaxation, with Aitken's estimate of the best step: steep volt-var curves on a
 * weak feeder make the plain iteration oscillate.
 */
public final class Circuit {

    /** Injections, and the power flow that agrees with them; that is null if there is no steady state. */
    public record Settled(Setpoints setpoints, @Nullable FlowResult flow) {

        /** What reaches the network, which is nothing from a device that has no supply. */
        Injection injection(int device) {
            return flow == null
                    ? new Injection(setpoints.pKw(device), setpoints.qKvar(device))
                    : new Injection(flow.deviceKw(device), flow.deviceKvar(device));
        }
    }

    private static final int MOST_RELAXATIONS = 500;
    private static final int MOST_CONTROL_ROUNDS = 10;
    private static final int MOST_DIVERGENCES = 6;
    private static final double SETTLED_SHARE_OF_RATING = 1e-6;

    /** No multiple or fraction of a day, so that the source is high at a different hour each day. */
    private static final double DRIFT_PERIOD_SECONDS = 17 * 3600;

    private final Feeder feeder;
    private final double driftPu;
    private final double driftPhase;
    private final Set<String> disobedient;
    private PowerFlow powerFlow;
    private @Nullable FlowResult last;

    public Circuit(Feeder model, PlantSettings settings) {
        var chance = new Chance(settings.seed());
        feeder = model.withNetwork(Impedances.trueNetwork(model.network(), settings.physics(), chance));
        powerFlow = new PowerFlow(feeder);
        driftPu = settings.physics().sourceDriftPu();
        driftPhase = chance.uniform(Purpose.DRIFT, "", 0);
        List<String> named = settings.disobedience().named();
        Stream<String> others =
                model.devices().stream().filter(Device::isPv).map(Device::id).filter(id -> !named.contains(id));
        disobedient = new HashSet<>(named);
        disobedient.addAll(chance.pick(settings.disobedience().drawn(), others, Purpose.DISOBEDIENT));
    }

    /** The power flow of the feeder as it truly is, at the present taps. */
    public PowerFlow powerFlow() {
        return powerFlow;
    }

    public boolean disobeys(Device device) {
        return disobedient.contains(device.id());
    }

    /** The recorded conditions, with the source where it has drifted to. */
    public Conditions trueConditions(Recording.Interval interval) {
        Conditions recorded = interval.conditions();
        if (driftPu == 0) {
            return recorded;
        }
        double turns = driftPhase + interval.start().getEpochSecond() / DRIFT_PERIOD_SECONDS;
        return recorded.toBuilder()
                .sourceScale(recorded.sourceScale() + driftPu * StrictMath.sin(2 * Math.PI * (turns % 1)))
                .build();
    }

    /** The regulators and capacitors from where they stand, at this time of day; empty if the feeder has none. */
    public Optional<ControlledFlow> controls(Instant time) {
        double hour = LocalTime.ofInstant(time, feeder.site().timezone()).toSecondOfDay() / 3600.0;
        return feeder.network().controls().isEmpty()
                ? Optional.empty()
                : Optional.of(new ControlledFlow(powerFlow).atHour(hour));
    }

    public Settled settle(Instant start, Conditions conditions, Behaviour behaviour) {
        Settled settled = relax(conditions, behaviour);
        for (int round = 0; round < MOST_CONTROL_ROUNDS && settled.flow() != null; round++) {
            Setpoints injected = settled.setpoints();
            ControlledFlow.Result moved = controls(start)
                    .map(controls -> controls.solve(conditions, injected, last))
                    .orElse(null);
            if (moved == null || !moved.flow().converged() || moved.state().equals(positions())) {
                break;
            }
            powerFlow = moved.flow().powerFlow();
            last = moved.flow();
            settled = relax(conditions, behaviour);
        }
        return settled;
    }

    SwitchingState positions() {
        return SwitchingState.of(powerFlow.feeder().network());
    }

    private Settled relax(Conditions conditions, Behaviour behaviour) {
        double[] wanted = response(behaviour, last);
        double[] x = new double[wanted.length];
        double[] residual = wanted;
        double step = 1;
        int divergences = 0;
        for (int iteration = 0; iteration < MOST_RELAXATIONS && divergences < MOST_DIVERGENCES; iteration++) {
            double[] trial = plus(x, step, residual);
            FlowResult flow = powerFlow.solve(conditions, setpoints(trial), last);
            if (!flow.converged()) {
                // The devices may have an equilibrium short of the collapse.
                last = null;
                divergences++;
                step /= 2;
                continue;
            }
            last = flow;
            double[] next = plus(response(behaviour, flow), -1, trial);
            if (isSmall(next)) {
                return new Settled(setpoints(trial), flow);
            }
            step = iteration == 0 ? step : aitken(step, residual, next);
            x = trial;
            residual = next;
        }
        last = null;
        return new Settled(setpoints(wanted), null);
    }

    private static double[] plus(double[] x, double factor, double[] y) {
        return IntStream.range(0, x.length)
                .mapToDouble(i -> x[i] + factor * y[i])
                .toArray();
    }

    private static double aitken(double step, double[] before, double[] residual) {
        double along = 0;
        double squared = 0;
        for (int i = 0; i < residual.length; i++) {
            double change = residual[i] - before[i];
            along += before[i] * change;
            squared += change * change;
        }
        return squared == 0 ? step : Math.max(0.01, Math.min(1, -step * along / squared));
    }

    private boolean isSmall(double[] residual) {
        List<Device> devices = feeder.devices();
        return IntStream.range(0, residual.length)
                .allMatch(i -> Math.abs(residual[i])
                        <= SETTLED_SHARE_OF_RATING
                                * devices.get(i % devices.size()).kva());
    }

    /** Active powers, then reactive powers. */
    private double[] response(Behaviour behaviour, @Nullable FlowResult flow) {
        int count = feeder.devices().size();
        double[] x = new double[2 * count];
        for (int device = 0; device < count; device++) {
            double voltagePu = flow == null ? 1 : flow.deviceVoltagePu(device);
            Injection injection = behaviour.of(device, voltagePu);
            x[device] = injection.pKw();
            x[count + device] = injection.qKvar();
        }
        return x;
    }

    private static Setpoints setpoints(double[] x) {
        return new Setpoints(Arrays.copyOf(x, x.length / 2), Arrays.copyOfRange(x, x.length / 2, x.length));
    }

    /** Measures a settled interval against the limits. */
    public IntervalResult result(Instant start, Conditions conditions, Settled settled, IntFunction<Order> orders) {
        List<IntervalResult.DeviceResult> devices = IntStream.range(
                        0, feeder.devices().size())
                .mapToObj(i -> new IntervalResult.DeviceResult(
                        conditions.availableKw(i),
                        settled.injection(i).pKw(),
                        settled.injection(i).qKvar(),
                        orders.apply(i)))
                .toList();
        FlowResult flow = settled.flow();
        return new IntervalResult(start, flow == null ? null : state(flow), devices);
    }

    private static IntervalResult.State state(FlowResult flow) {
        double excess = Double.NEGATIVE_INFINITY;
        VoltagePoint worst = null;
        for (VoltagePoint point : flow.powerFlow().voltagePoints()) {
            double voltagePu = flow.voltagePu(point);
            double beyond = Math.max(voltagePu - point.maxPu(), point.minPu() - voltagePu);
            if (beyond > excess) {
                excess = beyond;
                worst = point;
            }
        }
        return new IntervalResult.State(
                flow.vMinPu(),
                flow.vMaxPu(),
                worst == null ? 0 : excess,
                worst == null ? "" : worst.name(),
                flow.highestLoading(),
                flow.lossKw(),
                flow.sourceKw());
    }
}
