package org.feedertwin.twin.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import org.feedertwin.flow.Equilibrium;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.Sensitivity;
import org.feedertwin.flow.control.RegulatorResponse;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.DeviceResponse;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Setpoints;
import org.feedertwin.twin.estimate.Calibration;
import org.jspecify.annotations.Nullable;

/**
 * One scenario under some settings, solved with the curves in the loop.
 *
 * <p>Impedances that are a share z above the model's move voltages as powers that are z higher do. So all powers are
 * multiplied by 1 + z on their way into the power flow, and currents and losses are divided by it on their way out.
 */
final class ScenarioFlow {

    /** Slopes are taken across this much, so that derivatives do not jump at a curve's corners. */
    private static final double CORNER_PU = 0.001;

    private static final double LOAD_STEP_SHARE = 0.02;

    final PlanningCase problem;
    final Scenario scenario;
    final Deviation deviation;
    final double scale;
    private final List<DeviceSettings> sent;
    private final List<DeviceSettings> followed;
    private final Conditions conditions;
    private final Equilibrium rest;
    private final double[] voltagesPu;
    private @Nullable Derivatives derivatives;

    /**
     * How everything answers to a change. The devices' own answers are at their present voltages.
     *
     * @param perVoltage per unit of its own voltage
     * @param brighter per kW more available, and {@code dimmer} per kW less
     * @param perSiteLoad per kW more that its site draws
     * @param lapses for each device, the change if its command is lost and then under each of its contingencies
     */
    record Derivatives(
            Sensitivity network,
            RegulatorResponse regulators,
            Setpoints perVoltage,
            Setpoints brighter,
            Setpoints dimmer,
            Setpoints perSiteLoad,
            List<Setpoints> lapses) {}

    /** As forecast, with regulators and capacitors acting. */
    ScenarioFlow(PlanningCase problem, Scenario scenario, List<DeviceSettings> sent, @Nullable ScenarioFlow near) {
        this(
                problem,
                scenario,
                sent,
                new Deviation(scenario.consumption().draws().size(), sent.size()),
                (scaled, response) -> near == null
                        ? problem.network.settle(scaled, response, null)
                        : problem.network.from(near.flow()).settle(scaled, response, near.flow()));
    }

    private ScenarioFlow(
            PlanningCase problem,
            Scenario scenario,
            List<DeviceSettings> sent,
            Deviation deviation,
            BiFunction<Conditions, DeviceResponse, Equilibrium> solver) {
        this.problem = problem;
        this.scenario = scenario;
        this.sent = sent;
        this.deviation = deviation;
        followed = problem.followed(sent);
        Calibration calibration = problem.modelError.calibration;
        scale = 1 + calibration.impedance() + deviation.impedance;
        conditions = withSun(demand(1, 0), d -> 0);
        DeviceResponse response = response(followed, conditions);
        rest = solver.apply(
                demand(scale, 0)
                        .sourceScale(1 + calibration.source() + scenario.source() + deviation.source)
                        .build(),
                pu -> response.at(pu).times(scale));
        voltagesPu = rest.settled() ? rest.flow().deviceVoltagesPu() : new double[0];
    }

    /** The same scenario at these taps, with what is uncertain moved this far. */
    ScenarioFlow stressed(Deviation by, PowerFlow taps, ScenarioFlow near) {
        return new ScenarioFlow(
                problem,
                scenario,
                sent,
                by,
                (scaled, response) -> Equilibrium.solve(taps, scaled, response, near.flow()));
    }

    private Conditions.Builder demand(double factor, double moreKw) {
        return scenario.consumption().conditions(problem.feeder, j -> deviation.drawKw[j] + moreKw, factor);
    }

    private Conditions withSun(Conditions.Builder demand, IntToDoubleFunction moreKw) {
        for (int d = 0; d < sent.size(); d++) {
            demand.available(d, scenario.availableKw().get(d) + deviation.availableKw[d] + moreKw.applyAsDouble(d));
        }
        return problem.outturns.flexibility().addTo(demand, scenario.cars()).build();
    }

    private DeviceResponse response(List<DeviceSettings> settings, Conditions under) {
        return problem.fleet.under(settings::get, under, this::sensorError);
    }

    private double sensorError(int device) {
        return problem.modelError.sensorError(device) + deviation.sensors[device];
    }

    boolean settled() {
        return rest.settled();
    }

    FlowResult flow() {
        return rest.flow();
    }

    Conditions conditions() {
        return conditions;
    }

    double lossKw() {
        return flow().lossKw() / scale;
    }

    Setpoints output() {
        return rest.output().times(1 / scale);
    }

    double sensedPu(int device) {
        return voltagesPu[device] * (1 + sensorError(device));
    }

    /** What the devices would give under other settings, if their voltages stayed as they are. */
    Setpoints outputUnder(List<DeviceSettings> settings) {
        return response(settings, conditions).at(voltagesPu);
    }

    /** How far a roof's sun may stray. */
    double sunReachKw(int device) {
        return deviations()
                * problem.outturns.roofScatter().applyAsDouble(device)
                * scenario.availableKw().get(device);
    }

    double deviations() {
        return problem.settings.deviations() * problem.outturns.room() * scenario.caution();
    }

    Derivatives derivatives() {
        if (derivatives == null) {
            Setpoints slopes = rest.slopes(CORNER_PU);
            Setpoints output = outputUnder(followed);
            double stepKw = LOAD_STEP_SHARE * problem.fleetKva / Math.max(1, sent.size());
            Setpoints loaded =
                    response(followed, withSun(demand(1, stepKw), d -> 0)).at(voltagesPu);
            Sensitivity network = rest.sensitivity(slopes);
            derivatives = new Derivatives(
                    network,
                    new RegulatorResponse(network, problem.network.controls().acting()),
                    slopes.times(1 / scale),
                    perSun(output, 1),
                    perSun(output, -1),
                    loaded.minus(output).times(1 / stepKw),
                    lapses(output));
        }
        return derivatives;
    }

    private Setpoints perSun(Setpoints output, int sign) {
        Setpoints moved = response(followed, withSun(conditions.toBuilder(), d -> sign * sunReachKw(d)))
                .at(voltagesPu);
        return Setpoints.of(
                sent.size(),
                d -> sunReachKw(d) > 0 ? (moved.pKw(d) - output.pKw(d)) / (sign * sunReachKw(d)) : 0,
                d -> 0);
    }

    private List<Setpoints> lapses(Setpoints output) {
        List<Controllability> control = problem.control;
        List<Setpoints> changes = new ArrayList<>();
        changes.add(outputUnder(control.stream().map(Controllability::fallback).toList())
                .minus(output));
        int most = control.stream()
                .mapToInt(device -> device.contingencies().size())
                .max()
                .orElse(0);
        for (int k = 0; k < most; k++) {
            List<DeviceSettings> instead = new ArrayList<>(followed);
            for (int d = 0; d < instead.size(); d++) {
                if (k < control.get(d).contingencies().size()) {
                    instead.set(d, control.get(d).contingencies().get(k).given(sent.get(d)));
                }
            }
            changes.add(outputUnder(instead).minus(output));
        }
        return changes;
    }
}
