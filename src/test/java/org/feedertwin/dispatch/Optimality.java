package org.feedertwin.dispatch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.Sensitivity;
import org.feedertwin.flow.Violation;
import org.feedertwin.flow.VoltagePoint;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;

/** Checks a dispatch against the conditions of the exact problem, using nothing of the search but its prices. */
final class Optimality {
    private Optimality() {}

    /** A fresh power flow at the setpoints holds every limit, and every device can do what it is asked. */
    static void assertSafe(Feeder feeder, Conditions conditions, Dispatch dispatch) {
        FlowResult flow = PowerFlow.unreduced(feeder).solve(conditions, dispatch.setpoints());
        assertThat(flow.violations(1e-5)).isEmpty();
        assertThat(flow.lossKw()).isCloseTo(dispatch.lossKw(), within(1e-6 * (1 + flow.lossKw())));
        for (int d = 0; d < feeder.devices().size(); d++) {
            Device device = feeder.devices().get(d);
            double q = dispatch.setpoints().qKvar(d);
            double mostKvar = device.reactiveLimitKvar(conditions.availableKw(d), flow.deviceVoltagePu(d));
            assertThat(Math.abs(q)).isLessThanOrEqualTo(mostKvar * (1 + 1e-8));
            assertThat(dispatch.setpoints().pKw(d)).isBetween(0.0, device.activeLimitKw(conditions.availableKw(d), q));
        }
    }

    /**
     * For a fleet of inverters: the most that the linearised Lagrangian falls anywhere within their capabilities, plus
     * what is paid for limits that have room. It is zero just where the Karush-Kuhn-Tucker conditions hold.
     */
    static double gapKw(Feeder feeder, Conditions conditions, Dispatch dispatch) {
        Sensitivity sensitivity = dispatch.flow().sensitivity();
        List<Sensitivity.Term> terms = new ArrayList<>();
        double gap = 0;
        for (Dispatch.Binding limit : dispatch.binding()) {
            Complex phasor = dispatch.flow().phasor(limit.gauge());
            boolean lower = limit.kind() == Violation.Kind.UNDERVOLTAGE;
            double bound = limit.gauge() instanceof VoltagePoint point ? (lower ? point.minPu() : point.maxPu()) : 1;
            gap += limit.priceKw() * Math.abs(bound - phasor.abs());
            terms.add(new Sensitivity.Term(
                    limit.gauge(), Sensitivity.unit(phasor).times(lower ? -limit.priceKw() : limit.priceKw())));
        }
        Sensitivity.Gradient loss = sensitivity.ofLoss();
        Sensitivity.Gradient priced = sensitivity.of(terms);
        for (int d = 0; d < feeder.devices().size(); d++) {
            Device device = feeder.devices().get(d);
            double perKw = loss.perDeviceKw(d) + priced.perDeviceKw(d) - 1;
            double perKvar = loss.perDeviceKvar(d) + priced.perDeviceKvar(d);
            double here = perKw * dispatch.setpoints().pKw(d)
                    + perKvar * dispatch.setpoints().qKvar(d);
            double least = here;
            for (int step = -200; step <= 200; step++) {
                double q = device.reactiveLimitKvar(conditions.availableKw(d), 1) * step / 200;
                least = Math.min(
                        least, perKvar * q + Math.min(0, perKw * device.activeLimitKw(conditions.availableKw(d), q)));
            }
            gap += here - least;
        }
        return gap;
    }
}
