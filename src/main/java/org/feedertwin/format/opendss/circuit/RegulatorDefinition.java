package org.feedertwin.format.opendss.circuit;

import java.util.List;
import java.util.Optional;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Connection.Pair;
import org.feedertwin.network.Control;
import org.feedertwin.network.Node;
import org.feedertwin.network.PhaseChoice;
import org.feedertwin.network.RegulatorControl;
import org.feedertwin.network.RegulatorControl.Reverse;
import org.feedertwin.network.RegulatorControl.Target;
import org.jspecify.annotations.Nullable;

/** A RegControl. */
final class RegulatorDefinition extends Definition {
    private String transformer = "";
    private int winding;
    private int tappedWinding;
    private PhaseChoice phase = PhaseChoice.one(0);
    private double ptRatio = 60;
    private double remotePtRatio = 60;
    private double ctPrimaryAmps = 300;
    private @Nullable BusName remote;
    private Target forward = new Target(120, 3, Complex.ZERO, 0);
    private Target backward = forward;
    private double limitVolts = Double.POSITIVE_INFINITY;
    private double delaySeconds = 15;
    private double tapDelaySeconds = 2;
    private boolean inverseTime;
    private int maxSteps = 16;
    private boolean reversible;
    private boolean cogeneration;
    private boolean returnsToNeutral;
    private double thresholdKw = 100;
    private double reverseDelaySeconds = 60;

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "transformer" -> transformer = value.word();
            case "winding" -> {
                winding = value.integer(1, MAX_CONDUCTORS) - 1;
                tappedWinding = winding;
            }
            case "tapwinding" -> tappedWinding = value.integer(1, MAX_CONDUCTORS) - 1;
            case "ptphase" -> phase = phaseChoice(value);
            case "ptratio" -> {
                ptRatio = value.positive();
                remotePtRatio = ptRatio;
            }
            case "remoteptratio" -> remotePtRatio = value.positive();
            case "ctprim" -> ctPrimaryAmps = value.positive();
            case "bus" -> remote = BusName.parse(value);
            case "vreg", "band", "r", "x", "ldc_z" -> forward = changed(forward, property, value);
            case "revvreg", "revband", "revr", "revx", "rev_z" ->
                backward = changed(backward, property.substring("rev".length()), value);
            case "vlimit" -> limitVolts = value.number() > 0 ? value.number() : Double.POSITIVE_INFINITY;
            case "delay" -> delaySeconds = value.notNegative();
            case "tapdelay" -> tapDelaySeconds = value.notNegative();
            case "inversetime" -> inverseTime = value.isYes();
            case "maxtapchange" -> maxSteps = value.integer(0, 1_000_000);
            case "reversible" -> reversible = value.isYes();
            case "cogen" -> cogeneration = value.isYes();
            case "revneutral" -> returnsToNeutral = value.isYes();
            case "revthreshold" -> thresholdKw = value.number();
            case "revdelay" -> reverseDelaySeconds = value.notNegative();
            case "tapnum" -> {
                TransformerDefinition unit = unit(circuit);
                int position = value.integer(-1_000_000, 1_000_000);
                unit.moveTap(tappedWinding, unit.tapChanger(tappedWinding).tapPu(position));
            }
            default -> {}
        }
    }

    private static Target changed(Target old, String property, Value value) {
        return new Target(
                property.equals("vreg") ? value.positive() : old.volts(),
                property.equals("band") ? value.notNegative() : old.bandVolts(),
                new Complex(
                        property.equals("r")
                                ? value.number()
                                : old.compensatorVolts().re(),
                        property.equals("x")
                                ? value.number()
                                : old.compensatorVolts().im()),
                property.endsWith("_z") ? value.number() : old.impedanceVolts());
    }

    static PhaseChoice phaseChoice(Value value) {
        if (Character.isDigit(value.text().charAt(0))) {
            return PhaseChoice.one(value.integer(1, MAX_CONDUCTORS) - 1);
        }
        return new PhaseChoice(
                List.of(PhaseChoice.Rule.HIGHEST, PhaseChoice.Rule.LOWEST, PhaseChoice.Rule.MEAN)
                        .get(value.choice("max", "min", "avg")),
                0);
    }

    /** As in OpenDSS, a phase that the element lacks means its first. */
    static PhaseChoice within(PhaseChoice choice, int phases) {
        return choice.phase() < phases ? choice : PhaseChoice.one(0);
    }

    private TransformerDefinition unit(DssCircuit circuit) {
        return (TransformerDefinition) circuit.find(Kind.TRANSFORMER, transformer);
    }

    /** Tells its transformer which winding is tapped. That holds even while the control is disabled. */
    void claimTransformer(DssCircuit circuit) {
        if (enabled || circuit.has(Kind.TRANSFORMER, transformer)) {
            unit(circuit).winding(Math.max(winding, tappedWinding));
            unit(circuit).regulateBy(name, tappedWinding);
        }
    }

    Optional<Control> build(DssCircuit circuit) {
        if (!enabled || !unit(circuit).enabled) {
            return Optional.empty();
        }
        Reverse.Mode mode = returnsToNeutral
                ? Reverse.Mode.NEUTRAL
                : cogeneration ? Reverse.Mode.COGENERATION : Reverse.Mode.BIDIRECTIONAL;
        boolean turns = (reversible || cogeneration) && remote == null;
        return Optional.of(new RegulatorControl(
                name,
                transformer,
                sensing(unit(circuit)),
                forward,
                turns ? new Reverse(mode, reverseTarget(circuit), thresholdKw, reverseDelaySeconds) : null,
                limitVolts,
                new RegulatorControl.Timing(delaySeconds, tapDelaySeconds, inverseTime, maxSteps)));
    }

    /** In OpenDSS the forward settings decide whether there is compensation, and of which kind, in reverse too. */
    private Target reverseTarget(DssCircuit circuit) {
        boolean byImpedance = forward.impedanceVolts() != 0;
        boolean byPhasor = !byImpedance && forward.compensatorVolts().absSquared() != 0;
        var used = new Target(
                backward.volts(),
                backward.bandVolts(),
                byPhasor ? backward.compensatorVolts() : Complex.ZERO,
                byImpedance ? backward.impedanceVolts() : 0);
        if (!used.equals(backward)) {
            circuit.notes.add(
                    "reverse compensation",
                    where,
                    qualifiedName()
                            + ": as in OpenDSS, rev_z counts only beside ldc_z, and revr and revx only beside r or x");
        }
        return used;
    }

    private RegulatorControl.Sensing sensing(TransformerDefinition unit) {
        Connection across = null;
        if (remote != null) {
            List<Integer> nodes = remote.nodes(2, 2);
            int to = unit.winding(winding).delta ? nodes.get(1) : Node.GROUND;
            across = new Connection(remote.name(), List.of(new Pair(nodes.get(0), to)));
        }
        return new RegulatorControl.Sensing(
                winding, within(phase, unit.phases), ptRatio, ctPrimaryAmps, across, remotePtRatio);
    }
}
