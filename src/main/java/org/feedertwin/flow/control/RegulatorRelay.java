package org.feedertwin.flow.control;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.Sensitivity;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Node;
import org.feedertwin.network.RegulatorControl;
import org.feedertwin.network.RegulatorControl.Reverse;
import org.feedertwin.network.RegulatorControl.Sensing;
import org.feedertwin.network.RegulatorControl.Target;
import org.feedertwin.network.TapChanger;
import org.feedertwin.network.Terminal;
import org.feedertwin.network.Transformer;

/**
 * A regulator's relay. It sees |v / PT + (R + jX) i / CT|, with v across a coil and i into its terminal. Outside its
 * band it moves by most of the steps that would centre it, and looks again.
 */
final class RegulatorRelay implements Relay {
    /** Less than all, so that regulators in series do not overshoot together. */
    private static final double SHARE_OF_STEPS = 0.7;

    /** Below this share of its rated voltage a regulator has no supply, and cannot drive its motor. */
    private static final double DEAD_SHARE = 0.1;

    private static final double MAX_INVERSE_TIME_FACTOR = 10;

    /**
     * What the relay sees, which changes by the real part of {@code perVolt dv + perAmp di}. Here v is between the two nodes, and i
     * flows into one of the transformer's conductors.
     *
     * @param localVolts the winding's own, on the relay's scale
     */
    record View(
            Target target,
            double seenVolts,
            double localVolts,
            Node from,
            Node to,
            Complex perVolt,
            int conductor,
            Complex perAmp) {}

    private final RegulatorControl control;
    private boolean reversed;

    RegulatorRelay(RegulatorControl control) {
        this.control = control;
    }

    @Override
    public boolean memory() {
        return reversed;
    }

    @Override
    public void sample(Equipment equipment, FlowResult flow, Consumer<Action> requests) {
        var unit = (Transformer) equipment.get(control.element());
        if (control.timing().maxSteps() == 0 || unit.tapChanger().stepPu() <= 0) {
            return;
        }
        var terminal = TerminalReading.of(flow, unit, control.sensing().winding());
        Reverse reverse = control.reverse();
        if (reverse != null && (reversed ? -1 : 1) * terminal.kva().re() > reverse.thresholdKw()) {
            requests.accept(new Action(reverse.delaySeconds(), () -> reversed = !reversed));
        }
        if (reverse == null || !reversed) {
            regulate(equipment, flow, terminal, control.forward(), false, requests);
        } else if (reverse.mode() == Reverse.Mode.NEUTRAL) {
            request(equipment, 1 - unit.tapPu(), control.timing().tapDelaySeconds(), requests);
        } else {
            regulate(
                    equipment,
                    flow,
                    terminal,
                    reverse.target(),
                    reverse.mode() == Reverse.Mode.BIDIRECTIONAL,
                    requests);
        }
    }

    private void regulate(
            Equipment equipment,
            FlowResult flow,
            TerminalReading terminal,
            Target target,
            boolean otherSide,
            Consumer<Action> requests) {
        Sensing sensing = control.sensing();
        var unit = (Transformer) equipment.get(control.element());
        Transformer.Winding winding = unit.windings().get(sensing.winding());
        View view = view(unit, flow, terminal, target).orElse(null);
        if (view == null) {
            return;
        }
        double seen = view.seenVolts / (otherSide ? unit.tapPu() : 1);
        boolean overLimit = view.localVolts > control.limitVolts();
        double error = target.volts() - seen;
        if (!overLimit && Math.abs(error) <= target.bandVolts() / 2) {
            return;
        }
        double boostPu =
                (overLimit ? control.limitVolts() - view.localVolts : error) * sensing.ptRatio() / winding.coilVolts();
        boolean against = otherSide || unit.tapChanger().winding() != sensing.winding();
        double urgency = control.timing().inverseTime()
                ? Math.min(MAX_INVERSE_TIME_FACTOR, 2 * Math.abs(error) / target.bandVolts())
                : 1;
        double delay = control.timing().delaySeconds();
        request(equipment, against ? -boostPu : boostPu, urgency > 0 ? delay / urgency : delay, requests);
    }

    /** Empty while it has no supply. */
    private Optional<View> view(Transformer unit, FlowResult flow, TerminalReading terminal, Target target) {
        Sensing sensing = control.sensing();
        Transformer.Winding winding = unit.windings().get(sensing.winding());
        List<Complex> coils = winding.coils().stream()
                .map(coil ->
                        terminal.volts().get(coil.from()).minus(terminal.volts().get(coil.to())))
                .toList();
        int phase =
                sensing.phase().among(coils.stream().mapToDouble(Complex::abs).toArray());
        if (coils.get(phase).abs() < DEAD_SHARE * winding.coilVolts()) {
            return Optional.empty();
        }
        Complex local = coils.get(phase).times(1 / sensing.ptRatio());
        Connection remote = sensing.remote();
        if (remote != null) {
            var from = new Node(remote.bus(), remote.pairs().get(0).from());
            var to = new Node(remote.bus(), remote.pairs().get(0).to());
            Complex there = flow.volts(from).minus(flow.volts(to)).times(1 / sensing.remotePtRatio());
            return Optional.of(new View(
                    target,
                    there.abs(),
                    local.abs(),
                    from,
                    to,
                    Sensitivity.unit(there).conjugate().times(1 / sensing.remotePtRatio()),
                    0,
                    Complex.ZERO));
        }
        Complex currentPu = terminal.amps().get(phase).times(1 / sensing.ctPrimaryAmps());
        // A drop by magnitude alone is an impedance that turns the current against the voltage.
        Complex dropVolts = target.impedanceVolts() == 0
                ? target.compensatorVolts()
                : Sensitivity.unit(local).over(Sensitivity.unit(currentPu)).times(-target.impedanceVolts());
        Complex seen = local.plus(dropVolts.times(currentPu));
        Complex along = Sensitivity.unit(seen).conjugate();
        Terminal end = winding.terminal();
        Transformer.Coil coil = winding.coils().get(phase);
        int first = unit.terminals().stream()
                .limit(sensing.winding())
                .mapToInt(each -> each.nodes().size())
                .sum();
        return Optional.of(new View(
                target,
                seen.abs(),
                local.abs(),
                new Node(end.bus(), end.nodes().get(coil.from())),
                new Node(end.bus(), end.nodes().get(coil.to())),
                along.times(1 / sensing.ptRatio()),
                first + phase,
                along.times(dropVolts).times(1 / sensing.ctPrimaryAmps())));
    }

    /** What it sees, if it is holding its own side's voltage in a band. */
    Optional<View> holding(Transformer unit, FlowResult flow) {
        var terminal = TerminalReading.of(flow, unit, control.sensing().winding());
        Reverse reverse = control.reverse() != null
                        && terminal.kva().re() > control.reverse().thresholdKw()
                ? control.reverse()
                : null;
        if (control.timing().maxSteps() == 0
                || unit.tapChanger().stepPu() <= 0
                || (reverse != null && reverse.mode() != Reverse.Mode.COGENERATION)) {
            return Optional.empty();
        }
        return view(unit, flow, terminal, reverse == null ? control.forward() : reverse.target());
    }

    private void request(Equipment equipment, double changePu, double delaySeconds, Consumer<Action> requests) {
        var unit = (Transformer) equipment.get(control.element());
        TapChanger changer = unit.tapChanger();
        double stepPu = changer.stepPu();
        double wantedPu = Math.rint(changePu / stepPu) * stepPu;
        double roomPu = wantedPu > 0 ? changer.maxPu() - unit.tapPu() : unit.tapPu() - changer.minPu();
        if (wantedPu == 0 || roomPu < 1e-9) {
            return;
        }
        int steps = Math.min(
                control.timing().maxSteps(), Math.max(1, (int) (SHARE_OF_STEPS * Math.abs(wantedPu) / stepPu)));
        double tapPu = changer.withinRange(unit.tapPu() + Math.copySign(steps * stepPu, wantedPu));
        requests.accept(new Action(delaySeconds, () -> equipment.replace(unit.withTapPu(tapPu))));
    }
}
