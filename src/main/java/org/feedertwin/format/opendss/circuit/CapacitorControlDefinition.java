package org.feedertwin.format.opendss.circuit;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.CapacitorControl;
import org.feedertwin.network.CapacitorControl.Meter;
import org.feedertwin.network.CapacitorControl.Trigger;
import org.feedertwin.network.CapacitorControl.Voltage;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Connection.Pair;
import org.feedertwin.network.Control;
import org.feedertwin.network.Node;
import org.feedertwin.network.PhaseChoice;
import org.feedertwin.network.Terminal;
import org.jspecify.annotations.Nullable;

/** A CapControl. Its settings are on the secondary side of its instrument transformers. */
final class CapacitorControlDefinition extends Definition {
    private enum Type {
        CURRENT,
        VOLTAGE,
        KVAR,
        TIME,
        PF,
        FOLLOW,
        USER
    }

    private String capacitor = "";
    private String element = "";
    private int terminal;
    private Type type = Type.CURRENT;
    private double ptRatio = 60;
    private double ctRatio = 60;
    private PhaseChoice ptPhase = PhaseChoice.one(0);
    private PhaseChoice ctPhase = PhaseChoice.one(0);
    private double on = Double.NaN;
    private double off = Double.NaN;
    private boolean overrides;
    private double minVolts = 115;
    private double maxVolts = 126;
    private @Nullable BusName overrideBus;
    private double onDelaySeconds = 15;
    private double offDelaySeconds = 15;
    private double deadSeconds = 300;
    private double minKvarPercent = 50;

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "capacitor" -> capacitor = value.word();
            case "element" -> element = value.word();
            case "terminal" -> terminal = value.integer(1, MAX_CONDUCTORS) - 1;
            case "type" -> type = type(value);
            case "usermodel" -> type = Type.USER;
            case "ptratio" -> ptRatio = value.positive();
            case "ctratio" -> ctRatio = value.positive();
            case "ptphase" -> ptPhase = RegulatorDefinition.phaseChoice(value);
            case "ctphase" -> ctPhase = RegulatorDefinition.phaseChoice(value);
            case "onsetting" -> on = value.number();
            case "offsetting" -> off = value.number();
            case "voltoverride" -> overrides = value.isYes();
            case "vmin" -> minVolts = value.number();
            case "vmax" -> maxVolts = value.number();
            case "vbus" -> overrideBus = BusName.parse(value);
            case "delay" -> onDelaySeconds = value.notNegative();
            case "delayoff" -> offDelaySeconds = value.notNegative();
            case "deadtime" -> deadSeconds = value.notNegative();
            case "pctminkvar" -> minKvarPercent = value.number();
            default -> {}
        }
    }

    private static Type type(Value value) {
        int chosen = value.choice("current", "voltage", "kvar", "time", "pf", "follow", "user", "powerfactor");
        return chosen < Type.values().length ? Type.values()[chosen] : Type.PF;
    }

    Optional<Control> build(DssCircuit circuit) {
        if (!enabled) {
            return Optional.empty();
        }
        var bank = (CapacitorDefinition) circuit.find(Kind.CAPACITOR, capacitor);
        if (!bank.enabled) {
            return Optional.empty();
        }
        Definition watched = element.isEmpty() && type == Type.TIME ? bank : circuit.find(element);
        if (!(watched instanceof Wired wired) || terminal >= wired.terminalCount()) {
            throw new ScriptFault(watched.qualifiedName() + " has no terminal " + (terminal + 1) + " to measure at");
        }
        if (!wired.enabled && type != Type.TIME) {
            throw new ScriptFault("it measures at " + wired.qualifiedName() + ", which is disabled");
        }
        Voltage override = overrides && type != Type.VOLTAGE
                ? voltage(
                        bank,
                        overrideBus == null ? wired.terminal(terminal) : overrideTerminal(overrideBus, bank),
                        overrideBus == null ? wired.phases : bank.phases,
                        minVolts,
                        maxVolts)
                : null;
        return Optional.of(new CapacitorControl(
                name,
                capacitor,
                trigger(bank, wired, circuit.settings),
                override,
                new CapacitorControl.Delays(onDelaySeconds, offDelaySeconds, deadSeconds)));
    }

    private static Terminal overrideTerminal(BusName bus, CapacitorDefinition bank) {
        BusName nodes = bus.written().isEmpty() ? bank.bus(0) : bus;
        return new Terminal(bus.name(), nodes.nodes(bank.phases, bank.conductors()), Set.of());
    }

    private Trigger trigger(CapacitorDefinition bank, Wired watched, Settings settings) {
        double onAt = Double.isNaN(on) ? 300 : on;
        double offAt = Double.isNaN(off) ? 200 : off;
        return switch (type) {
            case VOLTAGE -> voltage(bank, watched.terminal(terminal), watched.phases, onAt, offAt);
            case CURRENT ->
                new CapacitorControl.Current(
                        meter(watched),
                        RegulatorDefinition.within(ctPhase, watched.phases),
                        onAt * ctRatio,
                        offAt * ctRatio);
            case KVAR -> new CapacitorControl.ReactivePower(meter(watched), onAt, offAt);
            case TIME -> new CapacitorControl.TimeOfDay(onAt, offAt, settings.hourOfDay());
            case PF ->
                new CapacitorControl.PowerFactor(
                        meter(watched),
                        onScale(on, 0.95),
                        onScale(off, 1.05),
                        bank.totalKvar(settings) * minKvarPercent / 100,
                        bank.totalKvar(settings) / bank.stepCount() / 2);
            case FOLLOW, USER -> throw ScriptFault.unsupported("control by a signal or a user-written model");
        };
    }

    /** A leading power factor is written as negative, and lies between 1 and 2 on the control's scale. */
    private static double onScale(double powerFactor, double otherwise) {
        if (Math.abs(powerFactor) > 1) {
            throw new ScriptFault("with type=pf its settings lie between -1 and 1");
        }
        return Double.isNaN(powerFactor) ? otherwise : powerFactor < 0 ? 2 + powerFactor : powerFactor;
    }

    private Meter meter(Wired watched) {
        if (!(watched instanceof Passive) || (watched instanceof CapacitorDefinition && terminal > 0)) {
            throw ScriptFault.unsupported("measuring the current of " + watched.qualifiedName());
        }
        return new Meter(watched.qualifiedName(), terminal, watched.phases);
    }

    /** One phase of a delta bank is measured to the next phase; anything else, to ground. */
    private Voltage voltage(CapacitorDefinition bank, Terminal at, int phases, double onVolts, double offVolts) {
        boolean lineToLine = bank.delta && ptPhase.rule() == PhaseChoice.Rule.ONE;
        int around = Math.min(bank.conductors(), at.nodes().size());
        List<Pair> pairs = new ArrayList<>();
        for (int k = 0; k < phases; k++) {
            int to = lineToLine && around > 1 ? at.nodes().get((k + 1) % around) : Node.GROUND;
            pairs.add(new Pair(at.nodes().get(k), to));
        }
        return new Voltage(
                new Connection(at.bus(), pairs),
                RegulatorDefinition.within(ptPhase, phases),
                onVolts * ptRatio,
                offVolts * ptRatio);
    }
}
