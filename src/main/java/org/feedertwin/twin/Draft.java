package org.feedertwin.twin;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.VoltagePoint;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.SwitchPosition;
import org.feedertwin.twin.estimate.AcceptedRules;
import org.feedertwin.twin.estimate.FlexibleRecord;
import org.feedertwin.twin.estimate.Memory;
import org.feedertwin.twin.estimate.Records;
import org.feedertwin.twin.intake.Timetable;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.plan.Expectation;
import org.feedertwin.twin.plan.Fallbacks;
import org.feedertwin.twin.plan.OperatingEnvelopes;
import org.jspecify.annotations.Nullable;

/** A decision in the making: its number, its interval and the operator's wishes. It writes the messages and the next state. */
final class Draft {
    private final Feeder feeder;
    private final TwinState state;
    private final Instant from;
    private final Instant until;
    private final Overrides overrides;
    private final Map<String, Command> previous = new HashMap<>();

    Draft(Feeder feeder, Timetable timetable, TwinState state, Instant from, Instant now) {
        this.feeder = feeder;
        this.state = state;
        this.from = from;
        until = timetable.expiry(from);
        Instant present = timetable.wallClock() && now.isAfter(from) ? now : from;
        overrides = new Overrides(feeder, state.overrides(), present);
        Records records = state.memory().records();
        Stream.of(records.left(), records.withheld(), state.commands())
                .flatMap(List::stream)
                .forEach(command -> previous.put(command.device(), command));
    }

    Instant from() {
        return from;
    }

    Mode mode() {
        return state.mode();
    }

    Overrides overrides() {
        return overrides;
    }

    /** The last decision's, if it sent some to every device. */
    @Nullable
    List<DeviceSettings> previousSettings() {
        List<Command> commands = feeder.devices().stream()
                .map(device -> previous.get(device.id()))
                .filter(Objects::nonNull)
                .toList();
        boolean planned = state.decision() != null && state.decision().status() != Decision.Status.FALLBACK;
        return planned && commands.size() == feeder.devices().size()
                ? commands.stream().map(Command::settings).toList()
                : null;
    }

    /** The fallbacks as a plan, under the operator's overrides. */
    OperatingEnvelopes fallingBack(List<DeviceSettings> fallbacks, @Nullable Alarm cause) {
        return OperatingEnvelopes.fallingBack(
                IntStream.range(0, fallbacks.size())
                        .mapToObj(d -> overrides.over(feeder.devices().get(d), fallbacks.get(d)))
                        .toList(),
                Alarms.reasonForFallback(cause, mode()));
    }

    Decided solved(
            Memory memory,
            OperatingEnvelopes plan,
            Fallbacks fallbacks,
            Expectation expectation,
            List<Alarm> alarms,
            @Nullable Review review) {
        List<Command> commands = commands(plan, fallbacks.settings());
        List<Outlook.DevicePlan> devices = new ArrayList<>();
        List<FlexibleRecord> flexible = memory.obedience().flexibleOf(feeder.devices());
        double curtailedKw = 0;
        for (int i = 0; i < feeder.devices().size(); i++) {
            devices.add(new Outlook.DevicePlan(
                    commands.get(i),
                    expectation.availableKw(i),
                    expectation.producedKw(i),
                    expectation.kvar(i),
                    flexible.get(i).basis() == FlexibleRecord.Basis.IMPOSSIBLE
                            ? null
                            : flexible.get(i).socPct()));
            curtailedKw += feeder.devices()
                    .get(i)
                    .resource()
                    .curtailedKw(expectation.availableKw(i), expectation.producedKw(i));
        }
        commands.stream().skip(devices.size()).forEach(command -> devices.add(new Outlook.DevicePlan(command, 0, 0)));
        FlowResult flow = expectation.flow();
        if (!flow.converged()) {
            Outlook outlook = new Outlook(plan.passes(), plan.modelErrorPct(), 0, 0, devices, List.of());
            return finished(memory, withoutFigures(plan.status(), alarms), commands, outlook, review);
        }
        double lowest = Double.POSITIVE_INFINITY;
        double highest = 0;
        double headroomPu = 1;
        for (VoltagePoint point : flow.powerFlow().voltagePoints()) {
            double pu = flow.voltagePu(point);
            lowest = Math.min(lowest, pu);
            highest = Math.max(highest, pu);
            headroomPu = Math.min(headroomPu, Math.min(point.maxPu() - pu, pu - point.minPu()));
        }
        boolean any = Double.isFinite(lowest);
        Decision decision = new Decision(
                state.sequence() + 1,
                from,
                until,
                mode(),
                plan.status(),
                any ? lowest : 1,
                any ? highest : 1,
                curtailedKw,
                expectation.lossKw(),
                0,
                alarms);
        Outlook outlook = new Outlook(
                plan.passes(),
                plan.modelErrorPct(),
                expectation.highestLoading(),
                headroomPu,
                devices,
                new ExpectedVoltages(expectation));
        return finished(memory, decision, commands, outlook, review);
    }

    /** With the fallbacks that the devices already hold, which were verified when they were sent. */
    Decided unsolved(Memory memory, Alarm cause) {
        List<DeviceSettings> held = feeder.devices().stream()
                .map(device -> {
                    Command last = previous.get(device.id());
                    DeviceSettings known = last == null
                            ? Fallbacks.stated(device)
                            : last.fallback().settings();
                    return device.expressing(
                            device.fallbackKw() == null ? known : known.withLimit(device.fallbackKw()));
                })
                .toList();
        List<Command> commands = commands(fallingBack(held, cause), held);
        List<Outlook.DevicePlan> devices = commands.stream()
                .map(command -> new Outlook.DevicePlan(command, 0, 0))
                .toList();
        Outlook outlook = new Outlook(0, 0, 0, 0, devices, List.of());
        return finished(memory, withoutFigures(Decision.Status.FALLBACK, List.of(cause)), commands, outlook, null);
    }

    private Decision withoutFigures(Decision.Status status, List<Alarm> alarms) {
        return new Decision(state.sequence() + 1, from, until, mode(), status, null, null, null, null, 0, alarms);
    }

    /** The devices', and then those of the regulators and capacitors. */
    private List<Command> commands(OperatingEnvelopes plan, List<DeviceSettings> fallbacks) {
        return Stream.concat(
                        deviceCommands(plan, fallbacks).stream(),
                        feeder.rules().commanded().units().stream().map(unit -> {
                            SwitchPosition position = unit.in(plan.positions());
                            return new Command(
                                    unit.name(),
                                    state.sequence() + 1,
                                    from,
                                    until,
                                    DeviceSettings.of(position),
                                    new Command.Fallback(DeviceSettings.of(SwitchPosition.LOCAL)),
                                    position.equals(SwitchPosition.LOCAL)
                                            ? "left to its own control"
                                            : "least waste within the limits");
                        }))
                .toList();
    }

    private List<Command> deviceCommands(OperatingEnvelopes plan, List<DeviceSettings> fallbacks) {
        return IntStream.range(0, fallbacks.size())
                .mapToObj(d -> {
                    Device device = feeder.devices().get(d);
                    return new Command(
                            device.id(),
                            state.sequence() + 1,
                            from,
                            until,
                            plan.settings().get(d),
                            new Command.Fallback(overrides.capping(device, fallbacks.get(d))),
                            overrides.reason(device, plan.reasons().get(d)));
                })
                .toList();
    }

    private Decided finished(
            Memory memory, Decision drafted, List<Command> commands, Outlook outlook, @Nullable Review review) {
        boolean shadow = mode() == Mode.SHADOW;
        List<Command> sent = shadow ? List.of() : commands;
        List<Command> left = !shadow
                ? List.of()
                : state.commands().isEmpty() ? memory.records().left() : state.commands();
        Records records = memory.records().withCommands(left, shadow ? commands : List.of());

        AcceptedRules rules = AcceptedRules.of(feeder);
        List<String> loosened =
                Objects.requireNonNullElse(records.accepted(), rules).loosenedBy(rules);
        List<Alarm> earlier =
                state.decision() == null ? List.of() : state.decision().alarms();
        Decision decision =
                drafted.withAlarms(Stream.concat(drafted.alarms().stream(), Alarms.changedFeeder(loosened).stream())
                        .map(alarm -> alarm.after(earlier))
                        .toList());
        return new Decided(
                new TwinState(
                        decision.sequence(),
                        mode(),
                        overrides.unexpired(),
                        decision,
                        sent,
                        state.inbox(),
                        memory.withRecords(loosened.isEmpty() ? records.accepting(rules) : records)),
                new Outcome(decision, sent, outlook, review));
    }
}
