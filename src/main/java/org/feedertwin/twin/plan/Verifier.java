package org.feedertwin.twin.plan;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.feedertwin.flow.Violation;
import org.feedertwin.network.DeviceSettings;
import org.jspecify.annotations.Nullable;

/**
 * Verifies settings by AC power flow, with the curves in the loop.
 *
 * <p>It solves every scenario, and takes the limits of each kind and conductor that are near. Without curves the feeder
 * is nearly linear, and their allowances stand as they are. A curve may begin or end on the way to a design point, so
 * with curves it solves the nearest limit's design point too, and takes that group's limits from there.
 */
final class Verifier {

    /** A limit is looked at while it is this near, by the allowance that it had before. */
    private static final double WATCHED_PU = 0.002;

    /** One that has not been looked at may need this many times the largest allowance of its group. */
    private static final double REACH = 1.2;

    private static final int LEAST_WATCHED = 6;
    private static final int MOST_WATCHED = 48;
    private static final int SCENARIOS_A_LIMIT = 3;
    private static final int DEVICES_A_WATCHED = 8;

    private final PlanningCase problem;
    private final int mostWatched;
    private final Allowances asForecast = new Allowances();
    private final Allowances atDesignPoints = new Allowances();
    private final Map<Place, Set<NetworkLimit>> binding = new HashMap<>();
    private final Map<Place, ScenarioFlow> lastStressed = new HashMap<>();
    private List<ScenarioFlow> last = List.of();

    private record Place(int scenario, NetworkLimit.Group group) {}

    Verifier(PlanningCase problem) {
        this.problem = problem;
        mostWatched = LEAST_WATCHED + Math.min(MOST_WATCHED, problem.devices.size() / DEVICES_A_WATCHED);
    }

    /** A limit that has held a step back is looked at from then on, however far away it gets. */
    void keepWatching(ChanceConstraint constraint) {
        var place = new Place(problem.outturns.scenarios().indexOf(constraint.at.scenario), constraint.limit.group());
        binding.computeIfAbsent(place, first -> new LinkedHashSet<>()).add(constraint.limit);
    }

    /** Whether the brightest scenario has a steady state, in which no voltage is too high and nothing overloaded. */
    boolean bearsFullSun(List<DeviceSettings> settings) {
        var flow = new ScenarioFlow(problem, problem.outturns.scenarios().get(0), settings, null);
        return flow.settled()
                && NetworkLimit.byGroup(flow).values().stream()
                        .flatMap(List::stream)
                        .allMatch(excess -> excess.pu() <= 0 || excess.limit().kind() == Violation.Kind.UNDERVOLTAGE);
    }

    Verification verify(List<DeviceSettings> settings) {
        boolean curved = IntStream.range(0, settings.size())
                .anyMatch(d ->
                        settings.get(d).hasCurves() || problem.devices.get(d).preset() != null);
        List<ScenarioFlow> forecast = new ArrayList<>();
        List<ScenarioFlow> flows = new ArrayList<>();
        List<ChanceConstraint> constraints = new ArrayList<>();
        ChanceConstraint passed = null;
        asForecast.nearestPu.clear();
        atDesignPoints.nearestPu.clear();
        for (Scenario scenario : problem.outturns.scenarios()) {
            ScenarioFlow near = !last.isEmpty()
                    ? last.get(forecast.size())
                    : forecast.isEmpty() ? null : forecast.get(forecast.size() - 1);
            var flow = new ScenarioFlow(problem, scenario, settings, near);
            if (!flow.settled()) {
                return new Verification(settings, List.of(), List.of(), List.of(), null);
            }
            forecast.add(flow);
            flows.add(flow);
            for (List<NetworkLimit.Excess> group : NetworkLimit.byGroup(flow).values()) {
                var place = new Place(forecast.size() - 1, group.get(0).limit().group());
                boolean needed = place.scenario() == 0 || binding.containsKey(place);
                List<ChanceConstraint> found = asForecast.nearest(flow, group, curved ? 1 : mostWatched, needed);
                for (ChanceConstraint constraint : found) {
                    passed = constraint.barePu > (passed == null ? Verification.TOLERANCE_PU : passed.barePu)
                            ? constraint
                            : passed;
                }
                ScenarioFlow stressed = curved && !found.isEmpty() ? atDesignPoint(place, found.get(0)) : null;
                if (stressed != null) {
                    flows.add(stressed);
                    found = atDesignPoints.nearest(
                            stressed,
                            NetworkLimit.byGroup(stressed).getOrDefault(place.group(), List.of()),
                            mostWatched,
                            true);
                }
                constraints.addAll(withBinding(found, place));
            }
        }
        last = forecast;
        return new Verification(settings, forecast, flows, constraints, passed);
    }

    private @Nullable ScenarioFlow atDesignPoint(Place place, ChanceConstraint nearest) {
        if (nearest.excessPu < -WATCHED_PU && !binding.containsKey(place)) {
            return null;
        }
        ScenarioFlow stressed = nearest.at.stressed(
                nearest.designPoint, nearest.worstTaps(), lastStressed.getOrDefault(place, nearest.at));
        lastStressed.put(place, stressed);
        return stressed.settled() ? stressed : null;
    }

    private List<ChanceConstraint> withBinding(List<ChanceConstraint> found, Place place) {
        List<ChanceConstraint> all = new ArrayList<>(found);
        for (NetworkLimit limit : binding.getOrDefault(place, Set.of())) {
            if (found.stream().noneMatch(constraint -> constraint.limit.equals(limit))) {
                all.add(new ChanceConstraint(found.get(0).at, limit.excessIn(found.get(0).at)));
            }
        }
        return all;
    }

    /**
     * The constraints for a step: those that have held one back, and the nearest of each group. One limit is much the
     * same in neighbouring scenarios, so it gets few places.
     */
    List<ChanceConstraint> rows(Verification verified) {
        Map<NetworkLimit.Group, Integer> ofGroup = new HashMap<>();
        Map<NetworkLimit, Integer> ofLimit = new HashMap<>();
        List<ChanceConstraint> rows = new ArrayList<>();
        for (ChanceConstraint constraint : verified.constraints().stream()
                .sorted(Comparator.comparingDouble(each -> -each.excessPu))
                .toList()) {
            NetworkLimit limit = constraint.limit;
            boolean near = ofLimit.merge(limit, 1, Integer::sum) <= SCENARIOS_A_LIMIT
                    && ofGroup.merge(limit.group(), 1, Integer::sum) <= SCENARIOS_A_LIMIT * mostWatched;
            if (near
                    || binding.getOrDefault(
                                    new Place(
                                            problem.outturns.scenarios().indexOf(constraint.at.scenario),
                                            limit.group()),
                                    Set.of())
                            .contains(limit)) {
                rows.add(constraint);
            }
        }
        return rows;
    }

    /** What each limit needed when it was last looked at. An adjoint for each would cost far more than the power flows. */
    private static final class Allowances {
        private final Map<NetworkLimit, Double> byLimit = new HashMap<>();
        private final Map<NetworkLimit.Group, Double> largest = new HashMap<>();

        /** Under the present settings. A scenario in which a limit is no nearer than in an earlier one adds nothing about it. */
        private final Map<NetworkLimit, Double> nearestPu = new HashMap<>();

        List<ChanceConstraint> nearest(ScenarioFlow flow, List<NetworkLimit.Excess> group, int most, boolean needed) {
            List<ChanceConstraint> found = new ArrayList<>();
            NetworkLimit.Excess first = Collections.max(group, Comparator.comparingDouble(NetworkLimit.Excess::pu));
            Double known = largest.get(first.limit().group());
            if (!needed && known != null && first.pu() + REACH * known < -WATCHED_PU) {
                return found;
            }
            found.add(examine(flow, first));
            double reachPu = REACH * largest.getOrDefault(first.limit().group(), 0.0);
            ToDoubleFunction<NetworkLimit.Excess> likely =
                    excess -> excess.pu() + byLimit.getOrDefault(excess.limit(), reachPu);
            group.stream()
                    .filter(excess -> excess.pu() + reachPu > -WATCHED_PU
                            && !excess.equals(first)
                            && likely.applyAsDouble(excess) > -WATCHED_PU)
                    .sorted(Comparator.comparingDouble(likely).reversed())
                    .limit(most - 1L)
                    .filter(excess -> excess.pu()
                            > nearestPu.getOrDefault(excess.limit(), Double.NEGATIVE_INFINITY)
                                    + Verification.TOLERANCE_PU)
                    .toList()
                    .forEach(excess -> found.add(examine(flow, excess)));
            return found;
        }

        private ChanceConstraint examine(ScenarioFlow flow, NetworkLimit.Excess excess) {
            var constraint = new ChanceConstraint(flow, excess);
            double allowancePu = constraint.excessPu - excess.pu();
            byLimit.put(excess.limit(), allowancePu);
            nearestPu.merge(excess.limit(), excess.pu(), Math::max);
            largest.merge(excess.limit().group(), Math.max(0, allowancePu), Math::max);
            return constraint;
        }
    }
}
