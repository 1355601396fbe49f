package org.feedertwin.twin.plan;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.feedertwin.dispatch.DispatchRequest;
import org.feedertwin.dispatch.Dispatcher;
import org.feedertwin.dispatch.Margins;
import org.feedertwin.dispatch.PositionSearch;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Switchgear;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.twin.estimate.Calibration;
import org.feedertwin.twin.estimate.SwitchgearRecord;
import org.feedertwin.twin.forecast.Consumption;
import org.feedertwin.twin.forecast.SunOutlook;

/**
 * Chooses where the commanded regulators and capacitors stand for one interval, by a {@link PositionSearch}. They cannot follow
 * a cloud or a load, so the limits must hold from a heavy cloud over high loads to a bright sky over low ones.
 */
public final class PositionPlanner {
    /** About the room that the {@link EnvelopePlanner} then needs for all but the loads' common error. */
    private static final Margins ROOM = Margins.of(0.006);

    /** A tap step costs far less than curtailment does, so the loads may stray this many times as far as usual, and a cloud be this much darker. */
    private static final double SPARE = 2;

    private static final double TOLERANCE = 1e-3;
    private static final double TAIL_CHANCE = 0.15;
    private static final int MOST_POSITIONS = 16;

    private PositionPlanner() {}

    /** @param problem the interval with every regulator and capacitor on its own control, and where it now stands */
    public static SwitchingState positions(PlanningCase problem, SunOutlook sun, List<SwitchgearRecord> records) {
        Switchgear switchgear = problem.feeder.rules().commanded();
        Consumption loads = problem.outturns.scenarios().get(0).consumption();
        double z = SPARE * problem.settings.deviations();
        List<PositionSearch.Case> cases = List.of(
                new PositionSearch.Case(
                        request(problem, 1 + z * loads.commonRise(), d -> Scenario.DIMMEST / SPARE * sun.expectedKw(d)),
                        TAIL_CHANCE),
                new PositionSearch.Case(request(problem, 1, sun::expectedKw), 1 - 2 * TAIL_CHANCE),
                new PositionSearch.Case(
                        request(problem, Math.max(0, 1 - z * loads.commonFall()), sun::highKw), TAIL_CHANCE));
        return PositionSearch.best(
                        new Dispatcher(problem.network.standing()),
                        problem.network.controls(),
                        cases,
                        new PositionSearch.Effort(
                                switchgear.operationKwh()
                                        * 3600
                                        / problem.feeder.rules().interval().toSeconds(),
                                unit -> {
                                    SwitchgearRecord known =
                                            records.get(switchgear.units().indexOf(unit));
                                    return known.stuckUntil() == null
                                            ? switchgear.dailyOperations() - known.operations()
                                            : 0;
                                },
                                MOST_POSITIONS))
                .positions();
    }

    private static DispatchRequest request(PlanningCase problem, double load, IntToDoubleFunction availableKw) {
        Calibration calibration = problem.modelError.calibration;
        double scale = 1 + calibration.impedance();
        Conditions.Builder builder = problem.outturns
                .scenarios()
                .get(0)
                .consumption()
                .conditions(problem.feeder, j -> 0, scale * load)
                .sourceScale(1 + calibration.source());
        IntStream.range(0, problem.devices.size())
                .forEach(d -> builder.available(d, scale * availableKw.applyAsDouble(d)));
        Conditions conditions = problem.outturns
                .flexibility()
                .addTo(builder, Flexibility.Cars.AS_SEEN)
                .build();
        DispatchRequest.Builder request = DispatchRequest.builder(problem.feeder, conditions)
                .margins(ROOM)
                .tolerance(TOLERANCE);
        for (int d = 0; d < problem.devices.size(); d++) {
            Double scheduledKw = problem.control.get(d).pinned().pKw();
            if (scheduledKw != null) {
                request.activePower(d, scheduledKw);
            } else if (!problem.curtails[d] && !problem.flexes[d]) {
                request.activePower(d, conditions.unlimitedKw(d));
            }
            if (!problem.givesReactive[d]) {
                request.reactiveRange(d, 0, 0);
            }
        }
        return request.build();
    }
}
