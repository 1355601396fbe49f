package org.feedertwin.twin.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.feedertwin.flow.Sensitivity;
import org.feedertwin.network.Curve;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Setpoints;

/**
 * The expected waste of some settings, which is curtailment and losses, and how it changes with each device's output.
 *
 * <p>Other settings change a device's output at once, at the voltage that it has. The network and all the curves then
 * answer, and one adjoint for each scenario prices that answer.
 */
final class WasteModel {

    /** A kvar of fixed reactive power costs this many kW, for the inverter's own losses and wear. */
    static final double REACTIVE_COST = 0.003;

    /** The same of a kW by which a battery leaves its schedule. That has weighed the later hours, so mostly a limit moves it. */
    private static final double SCHEDULE_COST = 2;

    /** For each device: the change of the expected waste, and of the sun or the charging that it is expected to lose. */
    static final class Change {
        final double[] wasteKw;
        final double[] curtailedKw;

        private Change(int devices) {
            wasteKw = new double[devices];
            curtailedKw = new double[devices];
        }
    }

    private record Priced(ScenarioFlow flow, Setpoints output, Setpoints prices) {}

    private final PlanningCase problem;
    private final List<DeviceSettings> followed;

    private final List<Priced> scenarios = new ArrayList<>();
    private final double[] availableKw;
    private final double[] curtailedKw;

    /** @param settings the verified ones, or others under which every power flow is the same */
    WasteModel(PlanningCase problem, Verification verified, List<DeviceSettings> settings) {
        this.problem = problem;
        followed = problem.followed(settings);

        int count = settings.size();
        availableKw = new double[count];
        curtailedKw = new double[count];
        for (ScenarioFlow flow : verified.forecast()) {
            double probability = flow.scenario.probability();
            if (probability == 0) {
                continue;
            }
            Setpoints output = flow.outputUnder(followed);
            scenarios.add(new Priced(flow, output, prices(flow)));
            for (int d = 0; d < count; d++) {
                double wantedKw = flow.conditions().unlimitedKw(d);
                availableKw[d] += probability * Math.abs(wantedKw);
                curtailedKw[d] += probability * Math.max(0, Math.signum(wantedKw) * (wantedKw - output.pKw(d)));
            }
        }
    }

    /** That all cars draw at once is no forecast, so there only what they are denied counts. Their losses would come later anyway. */
    private Setpoints prices(ScenarioFlow flow) {
        Flexibility flexibility = problem.outturns.flexibility();
        int count = problem.devices.size();
        IntToDoubleFunction worth = d -> flow.flow().powerFlow().isSupplied(d) ? flexibility.worth(d) : 0;
        if (flow.scenario.cars().everywhere()) {
            return Setpoints.of(count, d -> flexibility.limitsCar(d) ? -worth.applyAsDouble(d) : 0, d -> 0);
        }
        ScenarioFlow.Derivatives by = flow.derivatives();
        Sensitivity.Gradient loss = by.network().ofLoss();
        Sensitivity.Gradient produced = by.regulators()
                .of(by.network()
                        .ofDeviceVoltages(d -> flow.scale * by.perVoltage().pKw(d)))
                .gradient();
        return Setpoints.of(
                count,
                d -> loss.perDeviceKw(d) - produced.perDeviceKw(d) - worth.applyAsDouble(d),
                d -> loss.perDeviceKvar(d) - produced.perDeviceKvar(d));
    }

    double availableKw(int device) {
        return availableKw[device];
    }

    double curtailedKw(int device) {
        return curtailedKw[device];
    }

    /** If each device by itself went over to these settings. */
    Change to(List<DeviceSettings> sent) {
        List<DeviceSettings> other = problem.followed(sent);
        var change = new Change(other.size());
        for (Priced scenario : scenarios) {
            Setpoints moved = scenario.flow.outputUnder(other).minus(scenario.output);
            double probability = scenario.flow.scenario.probability();
            for (int d = 0; d < other.size(); d++) {
                change.wasteKw[d] += probability
                        * (scenario.prices.pKw(d) * moved.pKw(d) + scenario.prices.qKvar(d) * moved.qKvar(d));
                change.curtailedKw[d] -=
                        probability * Math.signum(problem.outturns.flexibility().worth(d)) * moved.pKw(d);
            }
        }
        for (int d = 0; d < other.size(); d++) {
            change.wasteKw[d] += REACTIVE_COST
                            * (Math.abs(levelKvar(other.get(d))) - Math.abs(levelKvar(followed.get(d))))
                    + SCHEDULE_COST * (offScheduleKw(d, other) - offScheduleKw(d, followed));
        }
        return change;
    }

    private double offScheduleKw(int device, List<DeviceSettings> settings) {
        Double scheduledKw = problem.control.get(device).pinned().pKw();
        Double setKw = settings.get(device).pKw();
        return scheduledKw == null || setKw == null ? 0 : Math.abs(setKw - scheduledKw);
    }

    private static double levelKvar(DeviceSettings settings) {
        Curve curve = settings.voltVar();
        return curve == null ? settings.fixedKvar() : curve.power(1);
    }
}
