package org.feedertwin.twin.plan;

import java.time.Duration;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.FleetResponse;
import org.feedertwin.network.Inverter;
import org.feedertwin.network.Lever;
import org.feedertwin.twin.estimate.Calibration;
import org.feedertwin.twin.estimate.ControlledNetwork;
import org.feedertwin.twin.estimate.Memory;
import org.feedertwin.twin.forecast.Consumption;
import org.feedertwin.twin.forecast.Smoothing;
import org.feedertwin.twin.forecast.SunOutlook;
import org.feedertwin.twin.intake.Meters;

/** All that is known of the time for which settings are to be chosen. */
public final class PlanningCase {

    /** Limits hold for ten-minute means, as in EN 50160. */
    private static final double WINDOW_S = 600;

    final ControlledNetwork network;
    final Feeder feeder;
    final List<Device> devices;
    final FleetResponse fleet;
    final double fleetKva;
    final boolean[] curtails;
    final boolean[] givesReactive;

    /** By device, whether it has the variable {@link DesignVariable#ACTIVE}. */
    final boolean[] flexes;

    final List<Controllability> control;
    final ModelError modelError;
    final PlannerSettings settings;
    final Outturns outturns;

    /**
     * What may happen.
     *
     * @param roofScatter how far each roof strays from the scenario's sun, as a share
     * @param lossRate the share of commands that do not arrive
     * @param sharing the devices that are to lose equal shares of their sun
     * @param room the factor on every allowance but the source's
     * @param sourceSteps how many times its usual step the source may stray
     */
    record Outturns(
            List<Scenario> scenarios,
            IntToDoubleFunction roofScatter,
            double lossRate,
            IntPredicate sharing,
            double room,
            double sourceSteps,
            Flexibility flexibility) {}

    PlanningCase(
            ControlledNetwork network,
            List<Controllability> control,
            ModelError modelError,
            PlannerSettings settings,
            Outturns outturns) {
        this.network = network;
        this.control = List.copyOf(control);
        this.modelError = modelError;
        this.settings = settings;
        this.outturns = outturns;
        feeder = network.standing().feeder();
        devices = feeder.devices();
        fleet = new FleetResponse(feeder);
        fleetKva = devices.stream().mapToDouble(Device::kva).sum();
        curtails = new boolean[devices.size()];
        givesReactive = new boolean[devices.size()];
        flexes = new boolean[devices.size()];
        for (int d = 0; d < curtails.length; d++) {
            curtails[d] = control.get(d).curtails(devices.get(d));
            givesReactive[d] = control.get(d).givesReactive(devices.get(d));
            flexes[d] = !control.get(d).held().contains(DesignVariable.ACTIVE)
                    && (devices.get(d).accepts(Lever.SETPOINT) || outturns.flexibility.limitsCar(d));
        }
    }

    /** One interval, from its forecasts and what the past has taught. */
    public static PlanningCase ofInterval(
            ControlledNetwork network,
            Meters meters,
            Memory memory,
            Consumption consumption,
            SunOutlook sun,
            List<Controllability> control,
            PlannerSettings settings) {
        Feeder feeder = network.standing().feeder();
        List<Device> devices = feeder.devices();
        List<Scenario> scenarios = Scenario.anySun(
                devices,
                consumption,
                sun,
                Smoothing.toward(1, settings.sunSpread(), sun.flicker()),
                d -> control.get(d).curtails(devices.get(d)));
        var flexibility = new Flexibility(feeder, memory.obedience().flexibleOf(devices));
        boolean daylight = IntStream.range(0, devices.size())
                .anyMatch(d ->
                        sun.expectedKw(d) > Inverter.WAKE_SHARE * devices.get(d).solarKw());
        Scenario dim = Scenario.of(devices, consumption, d -> Scenario.DIMMEST * sun.expectedKw(d), 0, 1);
        scenarios = Stream.concat(
                        scenarios.stream(), flexibility.withCars(dim, daylight ? scenarios.get(0) : null).stream())
                .toList();
        Calibration.Jump jump = memory.calibration().jump();
        if (jump != null) {
            scenarios = Stream.concat(
                            scenarios.stream(),
                            scenarios.stream()
                                    .map(scenario -> scenario.withSource(
                                            jump.from() - memory.calibration().source())))
                    .toList();
        }
        boolean equal = feeder.rules().fairness() == Feeder.Fairness.EQUAL_SHARE;
        return new PlanningCase(
                network,
                control,
                new ModelError(memory.calibration(), meters),
                settings,
                new Outturns(
                        scenarios,
                        sun::scatter,
                        memory.obedience().lossRate(),
                        d -> devices.get(d).draws() ? flexibility.hasCar(d) : equal,
                        Smoothing.toward(1, settings.flickerRoom(), sun.flicker()),
                        sourceSteps(feeder.rules().interval()),
                        flexibility));
    }

    /**
     * How far a random walk strays from one interval's mean by the last judged window of the next, in steps from mean to mean.
     * With w the window's share of an interval, those variances are (4 − 2w) / 3 and 2 / 3.
     */
    private static double sourceSteps(Duration interval) {
        return Math.sqrt(2 - Math.min(1, WINDOW_S / interval.toSeconds()));
    }

    /** What the devices are expected to be set to, once they have been sent these settings. */
    List<DeviceSettings> followed(List<DeviceSettings> sent) {
        return IntStream.range(0, sent.size())
                .mapToObj(d -> control.get(d).followed(sent.get(d)))
                .toList();
    }

    /** The same on another network, such as this one with some taps held. */
    public PlanningCase on(ControlledNetwork other) {
        return new PlanningCase(other, control, modelError, settings, outturns);
    }
}
