package org.feedertwin.twin.plan;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import org.feedertwin.network.DeviceSettings;
import java.util.HashMap;
import java.util.stream.IntStream;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
/**
 * Verifies settings by AC power flow, with the curves in the loop.
 *
 * <p>It solves every scenario, and takes the limits of each kind and conductor that are near. Without curves the feeder
 * is nearly linear, and their allowances stand as they are. A curve may begin or end on the way to a design point, so
 * with curves it solves the nearest limit's design point too, and takes that group's limits from there.
 */
final class Verifier {

/** A limit is looked at while it is this near, by the allowance that it had before. */
private static final double WATCHED_PU = Double.parseDouble(System.getProperty("watch", "0.002"));

/** One that has not been looked at may need this many times the largest allowance of its group. */
private static final double REACH = 1.2;

private static final int LEAST_WATCHED = 6;
private static final int DEVICES_A_WATCHED = 25;

private final PlanningCase problem;
private final int mostWatched;
private final Allowances asForecast = new Allowances();
private final Allowances atDesignPoints = new Allowances();
private List<ScenarioFlow> last = List.of();

Verifier(PlanningCase problem) {
this.problem = problem;
mostWatched = LEAST_WATCHED + problem.devices.size() / DEVICES_A_WATCHED;
}

Verification verify(List<DeviceSettings> settings) {
boolean curved = IntStream.range(0, settings.size()).anyMatch(d -> settings.get(d).over(problem.devices.get(d).preset()).hasCurves());
List<ScenarioFlow> forecast = new ArrayList<>();
List<ScenarioFlow> flows = new ArrayList<>();
List<ChanceConstraint> constraints = new ArrayList<>();
ChanceConstraint passed = null;
for (Scenario scenario : problem.outturns.scenarios()) {
ScenarioFlow near = !last.isEmpty() ? last.get(forecast.size()) : forecast.isEmpty() ? null : forecast.get(forecast.size() - 1);
var flow = new ScenarioFlow(problem, scenario, settings, near);
if (!flow.settled()) {
return new Verification(settings, List.of(), List.of(), List.of(), null);
}
forecast.add(flow);
flows.add(flow);
for (List<NetworkLimit.Excess> group : NetworkLimit.byGroup(flow).values()) {
List<ChanceConstraint> found = asForecast.nearest(flow, group, curved ? 1 : mostWatched);
for (ChanceConstraint constraint : found) {
passed = constraint.barePu > (passed == null ? Verification.TOLERANCE_PU : passed.barePu) ? constraint : passed;
}
constraints.addAll(curved ? fromDesignPoint(found, flows) : found);
}
}
last = forecast;
return new Verification(settings, forecast, flows, constraints, passed);
}

private List<ChanceConstraint> fromDesignPoint(List<ChanceConstraint> found, List<ScenarioFlow> flows) {
ChanceConstraint nearest = found.stream().max(Comparator.comparingDouble(constraint -> constraint.excessPu)).orElse(null);
ScenarioFlow stressed = nearest == null || nearest.excessPu < -WATCHED_PU ? null : nearest.at.stressed(nearest.designPoint);
if (nearest == null || stressed == null || !stressed.settled()) {
return found;
}
flows.add(stressed);
return atDesignPoints.nearest(stressed, NetworkLimit.byGroup(stressed).getOrDefault(nearest.limit.group(), List.of()), mostWatched);
}

/** What each limit needed when it was last looked at. An adjoint for each would cost far more than the power flows. */
private static final class Allowances {
private final Map<NetworkLimit, Double> byLimit = new HashMap<>();
private final Map<NetworkLimit.Group, Double> largest = new HashMap<>();

List<ChanceConstraint> nearest(ScenarioFlow flow, List<NetworkLimit.Excess> group, int most) {
List<ChanceConstraint> found = new ArrayList<>();
NetworkLimit.Excess first = Collections.max(group, Comparator.comparingDouble(NetworkLimit.Excess::pu));
Double known = largest.get(first.limit().group());
if (known != null && first.pu() + REACH * known < -WATCHED_PU) {
return found;
}
found.add(examine(flow, first));
double reachPu = REACH * largest.getOrDefault(first.limit().group(), 0.0);
ToDoubleFunction<NetworkLimit.Excess> likely = excess -> excess.pu() + byLimit.getOrDefault(excess.limit(), reachPu);
group.stream()
.filter(excess -> excess.pu() + reachPu > -WATCHED_PU && !excess.equals(first) && likely.applyAsDouble(excess) > -WATCHED_PU)
.sorted(Comparator.comparingDouble(likely).reversed())
.limit(most - 1L).toList()
.forEach(excess -> found.add(examine(flow, excess)));
return found;
}

private ChanceConstraint examine(ScenarioFlow flow, NetworkLimit.Excess excess) {
var constraint = new ChanceConstraint(flow, excess);
double allowancePu = constraint.excessPu - excess.pu();
byLimit.put(excess.limit(), allowancePu);
largest.merge(excess.limit().group(), Math.max(0, allowancePu), Math::max);
return constraint;
}
}
}
