package org.feedertwin.twin;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.VoltagePoint;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Setpoints;
import org.feedertwin.twin.Decider.Decided;
import org.feedertwin.twin.Fleet.Instruction;
import org.feedertwin.twin.estimate.Memory;
import org.feedertwin.twin.intake.Timetable;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.OperatorAct.OverrideDevice;
import org.feedertwin.twin.plan.Expectation;
import org.feedertwin.twin.plan.Plan;
import org.jspecify.annotations.Nullable;

/** A decision in the making: its number, its interval and the operator's wishes. It writes the messages and the next state. */
final class Draft {
    private final Feeder feeder;
    private final TwinState state;
    private final Instant from;
    private final Instant until;
    private final Map<String, OverrideDevice> overrides = new LinkedHashMap<>();
    private final Map<String, Command> previous = new HashMap<>();

    Draft(Feeder feeder, Timetable timetable, TwinState state, Instant from, Instant now) {
        this.feeder = feeder;
        this.state = state;
        this.from = from;
        until = timetable.expiry(from);
        Instant present = timetable.wallClock() && now.isAfter(from) ? now : from;
        for (OverrideDevice override : state.overrides()) {
            if (override.until().isAfter(present) && Acts.fits(feeder, override)) {
                overrides.put(override.device(), override);
            }
        }
        state.commands().forEach(command -> previous.put(command.device(), command));
    }

    Instant from() {
        return from;
    }

    Mode mode() {
        return state.mode();
    }

    Map<String, OverrideDevice> overrides() {
        return overrides;
    }

    /** The last commands, if they used reactive power and so are a better start than none. */
    @Nullable
    Setpoints previousOrders() {
        List<Device> devices = feeder.devices();
        double[] kw = new double[devices.size()];
        double[] kvar = new double[devices.size()];
        for (int i = 0; i < kw.length; i++) {
            Command command = previous.get(devices.get(i).id());
            if (command == null) {
                return null;
            }
            kw[i] = Objects.requireNonNullElse(command.pLimitKw(), 0.0);
            kvar[i] = command.qKvar();
        }
        return Arrays.stream(kvar).anyMatch(q -> q != 0) ? new Setpoints(kw, kvar) : null;
    }

    Decided solved(
            Memory memory,
            List<Instruction> instructions,
            Plan plan,
            Expectation expectation,
            List<Alarm> alarms,
            @Nullable Review review) {
        List<Command> commands = commands(instructions);
        List<Outlook.DevicePlan> devices = new ArrayList<>();
        double curtailedKw = 0;
        for (int i = 0; i < commands.size(); i++) {
            devices.add(new Outlook.DevicePlan(commands.get(i), expectation.availableKw(i), expectation.producedKw(i)));
            curtailedKw += expectation.availableKw(i) - expectation.producedKw(i);
        }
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
                flow.lossKw(),
                0,
                alarms);
        Outlook outlook = new Outlook(
                plan.passes(),
                plan.modelErrorPct(),
                flow.highestLoading(),
                headroomPu,
                devices,
                new ExpectedVoltages(expectation));
        return finished(memory, decision, commands, outlook, review);
    }

    /** With the fallbacks that the devices already hold, which were verified when they were sent. */
    Decided unsolved(Memory memory, Alarm cause) {
        List<Instruction> instructions = new ArrayList<>();
        for (Device device : feeder.devices()) {
            Command last = previous.get(device.id());
            Double known = device.fallbackKw() != null || last == null
                    ? device.fallbackKw()
                    : last.fallback().pLimitKw();
            double kw = Objects.requireNonNullElse(known, 0.0);
            OverrideDevice override = overrides.get(device.id());
            instructions.add(
                    override == null
                            ? new Instruction(kw, 0, kw, Alarms.reasonForFallback(cause, mode()))
                            : Fleet.instruction(override, device, kw));
        }
        List<Command> commands = commands(instructions);
        List<Outlook.DevicePlan> devices = commands.stream()
                .map(command -> new Outlook.DevicePlan(command, 0, 0))
                .toList();
        Outlook outlook = new Outlook(0, 0, 0, 0, devices, List.of());
        return finished(memory, withoutFigures(Decision.Status.FALLBACK, List.of(cause)), commands, outlook, null);
    }

    private Decision withoutFigures(Decision.Status status, List<Alarm> alarms) {
        return new Decision(state.sequence() + 1, from, until, mode(), status, null, null, null, null, 0, alarms);
    }

    private List<Command> commands(List<Instruction> instructions) {
        List<Command> commands = new ArrayList<>();
        for (int i = 0; i < instructions.size(); i++) {
            Device device = feeder.devices().get(i);
            Instruction told = instructions.get(i);
            commands.add(new Command(
                    device.id(),
                    state.sequence() + 1,
                    from,
                    until,
                    device.isPv() ? told.limitKw() : null,
                    told.kvar() + 0.0,
                    new Command.Fallback(device.isPv() ? told.fallbackKw() : null, 0),
                    told.reason()));
        }
        return commands;
    }

    private Decided finished(
            Memory memory, Decision decision, List<Command> commands, Outlook outlook, @Nullable Review review) {
        List<Command> sent = mode() == Mode.SHADOW ? List.of() : commands;
        return new Decided(
                new TwinState(
                        decision.sequence(),
                        mode(),
                        List.copyOf(overrides.values()),
                        decision,
                        sent,
                        state.inbox(),
                        memory),
                new Outcome(decision, sent, outlook, review));
    }
}
