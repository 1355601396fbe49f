package org.feedertwin.flow.control;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.network.Capacitor;
import org.feedertwin.network.CapacitorControl;
import org.feedertwin.network.CapacitorControl.Current;
import org.feedertwin.network.CapacitorControl.Meter;
import org.feedertwin.network.CapacitorControl.PowerFactor;
import org.feedertwin.network.CapacitorControl.ReactivePower;
import org.feedertwin.network.CapacitorControl.TimeOfDay;
import org.feedertwin.network.CapacitorControl.Trigger;
import org.feedertwin.network.CapacitorControl.Voltage;
import org.feedertwin.network.Complex;

/** A capacitor's relay. It switches one step at a time: in after the last that is in, and out from that one back. */
final class CapacitorRelay implements Relay {
    private record Wish(boolean more, boolean less) {}

    private final CapacitorControl control;
    private final double hour;

    /** Once the bank has opened, it must discharge before it closes again. */
    private boolean discharging;

    /** @param hour NaN for the network file's */
    CapacitorRelay(CapacitorControl control, double hour) {
        this.control = control;
        this.hour = hour;
    }

    @Override
    public boolean memory() {
        return discharging;
    }

    @Override
    public void sample(Equipment equipment, FlowResult flow, Consumer<Action> requests) {
        var bank = (Capacitor) equipment.get(control.element());
        int stepsIn = bank.steps().lastIndexOf(true) + 1;
        Wish wish = wish(control.trigger(), equipment, flow, stepsIn);
        Voltage override = control.override();
        if (override != null) {
            Wish forced = wish(override, equipment, flow, stepsIn);
            wish = (stepsIn == 0 ? forced.more : forced.less) ? forced : wish;
        }
        CapacitorControl.Delays delays = control.delays();
        if (wish.less && stepsIn > 0) {
            requests.accept(new Action(delays.offSeconds(), () -> {
                equipment.replace(switched(bank, stepsIn - 1, false));
                discharging |= bank.steps().size() == 1;
            }));
        } else if (wish.more && stepsIn < bank.steps().size()) {
            requests.accept(new Action(
                    delays.onSeconds() + (discharging ? delays.deadSeconds() : 0),
                    () -> equipment.replace(switched(bank, stepsIn, true))));
        }
    }

    private static Capacitor switched(Capacitor bank, int step, boolean in) {
        List<Boolean> steps = new ArrayList<>(bank.steps());
        steps.set(step, in);
        return bank.withSteps(steps);
    }

    private Wish wish(Trigger trigger, Equipment equipment, FlowResult flow, int stepsIn) {
        if (trigger instanceof Voltage setting) {
            double volts = setting.phase()
                    .of(flow.pairVolts(setting.across()).stream()
                            .mapToDouble(Double::doubleValue)
                            .toArray());
            return new Wish(volts < setting.onVolts(), volts > setting.offVolts());
        }
        if (trigger instanceof Current setting) {
            double amps = setting.phase()
                    .of(read(setting.meter(), equipment, flow).amps().stream()
                            .limit(setting.meter().phases())
                            .mapToDouble(Complex::abs)
                            .toArray());
            return new Wish(amps > setting.onAmps(), amps < setting.offAmps());
        }
        if (trigger instanceof ReactivePower setting) {
            double kvar = read(setting.meter(), equipment, flow).kva().im();
            return new Wish(kvar > setting.onKvar(), kvar < setting.offKvar());
        }
        if (trigger instanceof PowerFactor setting) {
            Complex kva = read(setting.meter(), equipment, flow).kva();
            double factor = kva.abs() == 0 ? 1 : Math.abs(kva.re()) / kva.abs();
            double scaled = kva.im() < 0 ? 2 - factor : factor;
            double leastKvar = stepsIn == 0 ? setting.firstStepKvar() : setting.laterStepKvar();
            return new Wish(scaled < setting.on() && kva.im() > leastKvar, scaled > setting.off());
        }
        return byClock((TimeOfDay) trigger);
    }

    /** A bank that stays on past midnight is not switched on after it, but is left as it stands. */
    private Wish byClock(TimeOfDay setting) {
        double now = Double.isNaN(hour) ? setting.statedHour() : hour;
        if (setting.offHour() > setting.onHour()) {
            boolean on = now >= setting.onHour() && now < setting.offHour();
            return new Wish(on, !on);
        }
        return new Wish(now >= setting.onHour(), now >= setting.offHour() && now < setting.onHour());
    }

    private static TerminalReading read(Meter meter, Equipment equipment, FlowResult flow) {
        return TerminalReading.of(flow, equipment.get(meter.element()), meter.terminal());
    }
}
