package org.feedertwin.twin;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Lever;
import org.feedertwin.twin.estimate.AcceptedRules;
import org.feedertwin.twin.estimate.Memory;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.OperatorAct;
import org.feedertwin.twin.message.OperatorAct.OverrideDevice;
import org.jspecify.annotations.Nullable;

/** Checks an operator's act and writes it into the state. */
final class Acts {
    private Acts() {}

    /**
     * @param present the feeder's time; null if it has none yet
     * @throws IllegalArgumentException with a message for the operator
     */
    static TwinState apply(Feeder feeder, Meters meters, TwinState state, OperatorAct act, @Nullable Instant present) {
        if (act instanceof OperatorAct.ResetLearning) {
            return state.withMemory(state.memory().forgotten());
        }
        if (act instanceof OperatorAct.Acknowledge seen) {
            return acknowledged(feeder, state, seen);
        }
        Mode mode = act instanceof OperatorAct.SetMode set ? set.mode() : state.mode();
        List<OverrideDevice> overrides = new ArrayList<>(state.overrides());
        if (act instanceof OperatorAct.ReleaseDevice release) {
            // An override outlasts its device's row in the file, and can be ended meanwhile.
            boolean held =
                    overrides.stream().anyMatch(override -> override.device().equals(release.device()));
            String id = held
                    ? release.device()
                    : device(feeder, meters, release.device()).id();
            overrides.removeIf(override -> override.device().equals(id));
        } else if (act instanceof OverrideDevice asked) {
            Device device = device(feeder, meters, asked.device());
            String fault = fault(device, asked);
            if (fault != null) {
                throw new IllegalArgumentException(fault);
            }
            if (present != null && !asked.until().isAfter(present)) {
                throw new IllegalArgumentException(
                        "until is " + asked.until() + ", but the feeder's time is already " + present);
            }
            overrides.removeIf(override -> override.device().equals(device.id()));
            overrides.add(OverrideDevice.of(device.id(), asked.pLimitKw(), asked.heldKvar(), asked.until()));
        }
        return new TwinState(
                state.sequence(), mode, overrides, state.decision(), state.commands(), state.inbox(), state.memory());
    }

    private static TwinState acknowledged(Feeder feeder, TwinState state, OperatorAct.Acknowledge seen) {
        Decision last = state.decision();
        if (last == null || last.alarms().stream().noneMatch(alarm -> alarm.concerns(seen.kind(), seen.subject()))) {
            throw new IllegalArgumentException("the latest decision has no such alarm; it may have ended");
        }
        Memory memory = state.memory();
        var mark = List.of(new Alarm(seen.kind(), seen.subject(), "", true));
        return state.withDecision(last.withAlarms(
                        last.alarms().stream().map(alarm -> alarm.after(mark)).toList()))
                .withMemory(
                        seen.kind() == Alarm.Kind.FEEDER_CHANGED
                                ? memory.withRecords(memory.records().accepting(AcceptedRules.of(feeder)))
                                : memory);
    }

    private static Device device(Feeder feeder, Meters meters, String name) {
        Meter meter = meters.named(name);
        if (meter == null || meter.kind() != Meter.Kind.DEVICE) {
            throw new IllegalArgumentException(
                    "feeder " + feeder.id() + " has no inverter, SVC, battery or charger named '" + name + "'");
        }
        return feeder.devices().get(meter.index());
    }

    private static @Nullable String fault(Device device, OverrideDevice override) {
        Double limitKw = override.pLimitKw();
        if (limitKw != null && device.type() == Device.Type.SVC) {
            return device.id() + " is an SVC, and takes no p_limit_kw";
        }
        if (limitKw != null
                && device.draws()
                && !device.accepts(Lever.SETPOINT)
                && !device.accepts(Lever.IMPORT_LIMIT)) {
            return device.id() + " accepts neither a setpoint nor an import limit, and so no p_limit_kw";
        }
        if (limitKw != null && device.isPv() && !device.accepts(Lever.LIMIT) && !device.accepts(Lever.CURVES)) {
            return device.id() + " accepts neither a limit nor curves, and so no p_limit_kw";
        }
        if (override.qKvar() != 0 && !device.accepts(Lever.REACTIVE) && !device.accepts(Lever.CURVES)) {
            return device.id() + " accepts neither reactive power nor curves, and so no q_kvar";
        }
        if (limitKw != null && !(limitKw >= 0 && limitKw <= device.kva())) {
            return "p_limit_kw is " + limitKw + ", but for " + device.id() + " it must be from 0 to " + device.kva();
        }
        double mostKvar = device.reactiveLimitKvar(device.kva(), 1);
        return Math.abs(override.qKvar()) <= mostKvar
                ? null
                : "q_kvar is " + override.qKvar() + ", but " + device.id() + " gives at most " + mostKvar
                        + " either way";
    }
}
