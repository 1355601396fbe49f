package org.feedertwin.dispatch;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.Violation;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.network.Device;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Network;
import org.feedertwin.network.SwitchPosition;
import org.feedertwin.network.Switchgear;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.network.Terminal;
import org.feedertwin.network.Transformer;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the positions of the commanded regulators and capacitors together with the devices' setpoints, by local search.
 *
 * <p>Positions z cost J(z) = Σ w_k f_k(z) + M Σ v_k(z) + c n(z). Here f_k is the dispatched cost of case k, w_k its weight, v_k
 * the length of its violations, and n the operations from where the search began. A move steps one unit, a bank of regulators, or
 * two of those at once. One power flow at the present setpoints, priced by the dispatch's multipliers, estimates what each would
 * save. The most promising are dispatched in turn, and the first that truly saves is taken, and repeated while it does.
 */
public final class PositionSearch {
    /** M, in multiples of all the feeder's power for each per unit. */
    private static final double VIOLATION_PRICE = 100;

    /** A move must save this share of the cost, or it is the solver's noise. */
    private static final double LEAST_GAIN = 1e-5;

    /** @param weight of its cost; its limits count whatever that is */
    public record Case(DispatchRequest request, double weight) {}

    /**
     * @param operationKw c
     * @param operationsLeft how far each unit may move
     * @param mostTrials how many positions may be dispatched
     */
    public record Effort(double operationKw, ToIntFunction<Switchgear.Unit> operationsLeft, int mostTrials) {}

    /** @param dispatches by case */
    public record Choice(SwitchingState positions, List<Dispatch> dispatches, double costKw) {}

    /** @param step of a tap, or else the number of the capacitor's step that is switched */
    private record Shift(Switchgear.Unit unit, int step) {}

    private record Move(List<Shift> shifts, double estimateKw) {}

    private final Dispatcher dispatcher;
    private final ControlledFlow controls;
    private final Network network;
    private final Switchgear switchgear;
    private final List<Case> cases;
    private final Effort effort;
    private final SwitchingState origin;
    private final double violationPriceKw;
    private final Set<SwitchingState> tried = new HashSet<>();
    private Choice best;

    private PositionSearch(Dispatcher dispatcher, ControlledFlow controls, List<Case> cases, Effort effort) {
        this.dispatcher = dispatcher;
        this.controls = controls;
        this.cases = cases;
        this.effort = effort;
        Feeder feeder = controls.powerFlow().feeder();
        network = feeder.network();
        switchgear = feeder.rules().commanded();
        SwitchingState standing = SwitchingState.of(network);
        origin = switchgear.at(unit -> unit.in(standing));
        violationPriceKw = VIOLATION_PRICE
                * (feeder.devices().stream().mapToDouble(Device::kva).sum()
                        + network.loads().stream()
                                .mapToDouble(load -> Math.abs(load.kw()))
                                .sum());
        best = dispatched(origin, null);
    }

    /** From where the units stand in {@code controls}. Any other regulator or capacitor keeps its own control. */
    public static Choice best(Dispatcher dispatcher, ControlledFlow controls, List<Case> cases, Effort effort) {
        var search = new PositionSearch(dispatcher, controls, cases, effort);
        for (Choice before = null; !search.best.equals(before) && search.mayTry(); ) {
            before = search.best;
            search.improve();
        }
        return search.best;
    }

    private boolean mayTry() {
        return tried.size() < effort.mostTrials() && Double.isFinite(best.costKw());
    }

    private void improve() {
        List<Move> simple = simpleMoves().stream()
                .flatMap(shifts -> estimated(shifts).stream())
                .toList();
        List<Move> paired = new ArrayList<>();
        for (int i = 0; i < simple.size(); i++) {
            for (Move other : simple.subList(0, i)) {
                List<Shift> both = Stream.concat(simple.get(i).shifts.stream(), other.shifts.stream())
                        .toList();
                if (both.stream().map(Shift::unit).distinct().count() == both.size()) {
                    paired.add(new Move(both, simple.get(i).estimateKw + other.estimateKw));
                }
            }
        }
        for (Move move : Stream.of(simple, paired)
                .flatMap(moves -> moves.stream()
                        .filter(each -> each.estimateKw < 0)
                        .sorted(Comparator.comparingDouble(Move::estimateKw)))
                .toList()) {
            Choice before = best;
            boolean saves = true;
            while (saves && mayTry()) {
                saves = take(move.shifts);
            }
            if (!best.equals(before)) {
                return;
            }
        }
    }

    private boolean take(List<Shift> shifts) {
        Choice trial = moved(shifts)
                .filter(positions -> !tried.contains(positions))
                .map(positions -> dispatched(positions, best))
                .orElse(best);
        boolean saves = trial.costKw() < best.costKw() - LEAST_GAIN * Math.abs(best.costKw());
        best = saves ? trial : best;
        return saves;
    }

    /** Each unit alone, and together the regulators that join the same buses. */
    private List<List<Shift>> simpleMoves() {
        List<List<Shift>> moves = new ArrayList<>();
        Map<List<String>, List<Switchgear.Unit>> banks = new LinkedHashMap<>();
        for (Switchgear.Unit unit : switchgear.units()) {
            List<Boolean> steps = unit.in(origin).steps();
            if (steps == null) {
                banks.computeIfAbsent(
                                element(unit).terminals().stream()
                                        .map(Terminal::bus)
                                        .toList(),
                                buses -> new ArrayList<>())
                        .add(unit);
            } else {
                IntStream.range(0, steps.size()).forEach(step -> moves.add(List.of(new Shift(unit, step))));
            }
        }
        for (List<Switchgear.Unit> bank : banks.values()) {
            for (int step : new int[] {-1, 1}) {
                List<Shift> ganged =
                        bank.stream().map(unit -> new Shift(unit, step)).toList();
                ganged.forEach(shift -> moves.add(List.of(shift)));
                if (ganged.size() > 1) {
                    moves.add(ganged);
                }
            }
        }
        return moves;
    }

    private Element element(Switchgear.Unit unit) {
        return network.elements().stream()
                .filter(element -> element.qualifiedName().equals(unit.element()))
                .findFirst()
                .orElseThrow();
    }

    /** Empty if a unit would leave its range, or move more than it may. */
    private Optional<SwitchingState> moved(List<Shift> shifts) {
        SwitchingState positions = best.positions();
        for (Shift shift : shifts) {
            SwitchPosition now = shift.unit.in(positions);
            List<Boolean> steps = now.steps();
            int tap = Objects.requireNonNullElse(now.tap(), 0) + shift.step;
            positions = positions.then(shift.unit.at(
                    steps == null
                            ? new SwitchPosition(tap, null)
                            : new SwitchPosition(
                                    null,
                                    IntStream.range(0, steps.size())
                                            .mapToObj(k -> steps.get(k) ^ (k == shift.step))
                                            .toList())));
            if (shift.unit.operations(origin, positions)
                            > effort.operationsLeft().applyAsInt(shift.unit)
                    || (element(shift.unit) instanceof Transformer regulator
                            && Math.abs(tap) > regulator.tapChanger().maxPosition())) {
                return Optional.empty();
            }
        }
        return Optional.of(positions);
    }

    private Optional<Move> estimated(List<Shift> shifts) {
        return moved(shifts).map(positions -> {
            double changeKw =
                    effort.operationKw() * (origin.operationsTo(positions) - origin.operationsTo(best.positions()));
            var shifted = new IdentityHashMap<PowerFlow, PowerFlow>();
            for (int k = 0; k < cases.size(); k++) {
                Dispatch now = best.dispatches().get(k);
                FlowResult then = shifted.computeIfAbsent(
                                now.flow().powerFlow(),
                                flow -> flow.withNetwork(
                                        positions.applyTo(flow.feeder().network())))
                        .solve(cases.get(k).request().conditions, now.setpoints(), now.flow());
                changeKw += then.converged() ? estimatedChangeKw(cases.get(k), now, then) : Double.POSITIVE_INFINITY;
            }
            return new Move(shifts, changeKw);
        });
    }

    /** Where limits are passed, the devices have done all that they can, and the violation is taken as it comes. */
    private double estimatedChangeKw(Case one, Dispatch now, FlowResult then) {
        double changeKw = then.lossKw() - now.lossKw();
        if (!now.violations().isEmpty()) {
            var limits = new Limits(then.powerFlow(), one.request().margins);
            return one.weight() * changeKw
                    + violationKw(limits.violations(limits.sizes(then), Limits.HELD_PU))
                    - violationKw(now.violations());
        }
        for (Dispatch.Binding limit : now.binding()) {
            changeKw += Dispatch.signedPriceKw(limit)
                    * (then.phasor(limit.gauge()).abs()
                            - now.flow().phasor(limit.gauge()).abs());
        }
        return one.weight() * changeKw;
    }

    private double violationKw(List<Violation> violations) {
        return violationPriceKw
                * Math.sqrt(violations.stream()
                        .mapToDouble(each -> each.excessPu() * each.excessPu())
                        .sum());
    }

    private Choice dispatched(SwitchingState positions, @Nullable Choice near) {
        tried.add(positions);
        ControlledFlow held = controls.holding(positions);
        List<Dispatch> dispatches = new ArrayList<>();
        double costKw = effort.operationKw() * origin.operationsTo(positions);
        for (int k = 0; k < cases.size() && (near == null || costKw < near.costKw()); k++) {
            DispatchRequest request = cases.get(k).request();
            Dispatch dispatch = dispatcher.solveWithControls(
                    near == null
                            ? request
                            : request.toBuilder()
                                    .start(near.dispatches().get(k).setpoints())
                                    .build(),
                    held);
            dispatches.add(dispatch);
            costKw += dispatch.status() == Dispatch.Status.DIVERGED
                    ? Double.POSITIVE_INFINITY
                    : cases.get(k).weight() * costKw(request, dispatch) + violationKw(dispatch.violations());
        }
        return new Choice(positions, dispatches, costKw);
    }

    private static double costKw(DispatchRequest request, Dispatch dispatch) {
        var controls = new Controls(dispatch.flow().powerFlow(), request);
        return dispatch.lossKw() + new DeviceCost(controls, request).at(controls.start(dispatch.setpoints(), 1));
    }
}
