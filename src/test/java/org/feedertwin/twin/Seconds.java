package org.feedertwin.twin;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Setpoints;

/**
 * A feeder second by second. Each device follows its curves with a first-order lag, on the voltage of two seconds ago;
 * the sun and its limit act at once. It shares only the power flow and the curves' interpolation with the product.
 */
final class Seconds {

    private static final int DELAY_S = 2;

    private final PowerFlow network;
    private final double[] limitKw;
    private final double[] kvar;
    private final Deque<double[]> measured = new ArrayDeque<>();
    private FlowResult flow;

    Seconds(PowerFlow network) {
        this.network = network;
        limitKw =
                network.feeder().devices().stream().mapToDouble(Device::solarKw).toArray();
        kvar = new double[limitKw.length];
    }

    FlowResult step(Conditions conditions, List<DeviceSettings> settings) {
        double[] seen = measured.size() > DELAY_S ? measured.poll() : null;
        double[] p = new double[kvar.length];
        double[] q = new double[kvar.length];
        for (int d = 0; d < p.length; d++) {
            Device device = network.feeder().devices().get(d);
            if (seen != null) {
                double share = 1 - Math.pow(0.1, 1 / settings.get(d).responseSeconds());
                limitKw[d] +=
                        share * (Math.min(device.solarKw(), settings.get(d).limitKw(seen[d])) - limitKw[d]);
                kvar[d] += share * (settings.get(d).reactiveKvar(seen[d]) - kvar[d]);
            }
            double most = device.reactiveLimitKvar(conditions.availableKw(d), seen == null ? 1 : seen[d]);
            q[d] = Math.max(-most, Math.min(most, kvar[d]));
            p[d] = device.activeLimitKw(Math.min(limitKw[d], conditions.availableKw(d)), q[d]);
        }
        flow = network.solve(conditions, new Setpoints(p, q), flow);
        measured.add(flow.deviceVoltagesPu());
        return flow;
    }

    /** The largest swing of any device's voltage in the fourth minute after a cloud has left. */
    static double swingPu(PowerFlow network, Conditions cloud, Conditions sun, List<DeviceSettings> settings) {
        var seconds = new Seconds(network);
        List<double[]> voltages = IntStream.range(0, 300)
                .mapToObj(t -> seconds.step(t < 60 ? cloud : sun, settings).deviceVoltagesPu())
                .toList();
        return IntStream.range(0, settings.size())
                .mapToObj(d ->
                        voltages.stream().skip(240).mapToDouble(each -> each[d]).summaryStatistics())
                .mapToDouble(range -> range.getMax() - range.getMin())
                .max()
                .orElseThrow();
    }
}
