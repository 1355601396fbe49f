package org.feedertwin.twin.plan;

import java.util.Arrays;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Setpoints;

/** The interval as it will probably be under some orders. */
public final class Expectation {
    private final Situation situation;
    private final Conditions conditions;
    private final Sky sky;
    private final Setpoints output;
    private final FlowResult flow;

    public Expectation(Situation situation, Setpoints orders) {
        this.situation = situation;
        conditions = situation.conditions().build();
        sky = Sky.of(situation.devices(), situation.sun()::expectedKw);
        Setpoints followed = situation.orders(orders::pKw, orders::qKvar);
        output = sky.output(followed);
        flow = sky.solve(situation.network(), conditions, followed, null);
    }

    public FlowResult flow() {
        return flow;
    }

    /** The same interval with every inverter at its available power and no reactive power; solved on each call. */
    public FlowResult uncontrolled() {
        double[] kw = new double[output.size()];
        Arrays.setAll(kw, sky::availableKw);
        return sky.solve(situation.network(), conditions, new Setpoints(kw, new double[kw.length]), flow);
    }

    public double availableKw(int device) {
        return flow.powerFlow().isSupplied(device) ? sky.availableKw(device) : 0;
    }

    public double producedKw(int device) {
        return Math.min(availableKw(device), output.pKw(device));
    }
}
