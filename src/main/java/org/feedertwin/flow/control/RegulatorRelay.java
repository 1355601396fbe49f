package org.feedertwin.flow.control;

import java.util.List;
import java.util.function.Consumer;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Connection;
import org.feedertwin.network.RegulatorControl;
import org.feedertwin.network.RegulatorControl.Reverse;
import org.feedertwin.network.RegulatorControl.Sensing;
import org.feedertwin.network.RegulatorControl.Target;
import org.feedertwin.network.TapChanger;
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
        List<Complex> coils = winding.coils().stream()
                .map(coil ->
                        terminal.volts().get(coil.from()).minus(terminal.volts().get(coil.to())))
                .toList();
        int phase =
                sensing.phase().among(coils.stream().mapToDouble(Complex::abs).toArray());
        if (coils.get(phase).abs() < DEAD_SHARE * winding.coilVolts()) {
            return;
        }
        Complex local = coils.get(phase).times(1 / sensing.ptRatio());
        Connection remote = sensing.remote();
        double seen = remote != null
                ? flow.pairVolts(remote).get(0) / sensing.remotePtRatio()
                : compensated(local, terminal.amps().get(phase).times(1 / sensing.ctPrimaryAmps()), target);
        seen /= otherSide ? unit.tapPu() : 1;
        boolean overLimit = local.abs() > control.limitVolts();
        double error = target.volts() - seen;
        if (!overLimit && Math.abs(error) <= target.bandVolts() / 2) {
            return;
        }
        double boostPu =
                (overLimit ? control.limitVolts() - local.abs() : error) * sensing.ptRatio() / winding.coilVolts();
        boolean against = otherSide || unit.tapChanger().winding() != sensing.winding();
        double urgency = control.timing().inverseTime()
                ? Math.min(MAX_INVERSE_TIME_FACTOR, 2 * Math.abs(error) / target.bandVolts())
                : 1;
        double delay = control.timing().delaySeconds();
        request(equipment, against ? -boostPu : boostPu, urgency > 0 ? delay / urgency : delay, requests);
    }

    private static double compensated(Complex volts, Complex currentPu, Target target) {
        return target.impedanceVolts() != 0
                ? Math.abs(volts.abs() - currentPu.abs() * target.impedanceVolts())
                : volts.plus(target.compensatorVolts().times(currentPu)).abs();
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
