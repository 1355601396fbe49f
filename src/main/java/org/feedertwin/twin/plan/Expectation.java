package org.feedertwin.twin.plan;

import java.util.Collections;
import java.util.List;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.Violation;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Setpoints;
import org.feedertwin.twin.forecast.Consumption;
import org.feedertwin.twin.forecast.SunOutlook;

/** The interval as it will probably be under some settings. */
public final class Expectation {

    private final PlanningCase problem;
    private final ScenarioFlow likely;
    private final Setpoints output;

    public Expectation(PlanningCase problem, SunOutlook sun, List<DeviceSettings> settings) {
        this.problem = problem;
        Consumption consumption = problem.outturns.scenarios().get(0).consumption();
        likely = new ScenarioFlow(
                problem,
                Scenario.of(problem.devices, consumption, sun::expectedKw, 1, 1).with(Flexibility.Cars.AS_SEEN, 1),
                settings,
                null);
        output = likely.output();
    }

    public FlowResult flow() {
        return likely.flow();
    }

    public double lossKw() {
        return likely.lossKw();
    }

    public double highestLoading() {
        return flow().highestLoading() / likely.scale;
    }

    /** The limits that it passes, the worst first. */
    public List<Violation> violations() {
        return !flow().converged()
                ? List.of()
                : flow().violations(Verification.TOLERANCE_PU).stream()
                        .map(found -> found.kind() == Violation.Kind.OVERLOAD
                                ? new Violation(
                                        found.kind(), found.where(), found.value() / likely.scale, found.limit())
                                : found)
                        .filter(found -> found.kind() != Violation.Kind.OVERLOAD || found.value() > found.limit())
                        .toList();
    }

    /** The same interval with every inverter at its available power and no reactive power; solved on each call. */
    public FlowResult uncontrolled() {
        return new ScenarioFlow(
                        problem, likely.scenario, Collections.nCopies(output.size(), DeviceSettings.FREE), likely)
                .flow();
    }

    public double availableKw(int device) {
        return flow().powerFlow().isSupplied(device) ? likely.conditions().availableKw(device) : 0;
    }

    public double kvar(int device) {
        return output.qKvar(device);
    }

    /** Negative where it draws. */
    public double producedKw(int device) {
        return problem.devices.get(device).draws()
                ? output.pKw(device)
                : Math.min(availableKw(device), output.pKw(device));
    }
}
