package org.feedertwin.twin.plan;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Setpoints;
import org.feedertwin.twin.estimate.Grid;
import org.jspecify.annotations.Nullable;

/** One way that the sun may turn out: the power available to each device. */
final class Sky {
    private final List<Device> devices;
    private final double[] availableKw;
    private final boolean full;
    private final double allowanceShare;

    private Sky(List<Device> devices, IntToDoubleFunction availableKw, boolean full, double allowanceShare) {
        this.allowanceShare = allowanceShare;
        this.devices = devices;
        this.availableKw = IntStream.range(0, devices.size())
                .mapToDouble(i -> devices.get(i).isPv() ? availableKw.applyAsDouble(i) : 0)
                .toArray();
        this.full = full;
    }

    /** Every inverter can reach its limit, however unlikely that is. */
    static Sky full(List<Device> devices) {
        return new Sky(devices, i -> devices.get(i).kva(), true, 1);
    }

    static Sky of(List<Device> devices, IntToDoubleFunction availableKw) {
        return new Sky(devices, availableKw, false, 1);
    }

    /** A sky that is a rare event itself, and so gets only this share of the room for other ones. */
    static Sky rare(List<Device> devices, IntToDoubleFunction availableKw, double allowanceShare) {
        return new Sky(devices, availableKw, false, allowanceShare);
    }

    double allowanceShare() {
        return allowanceShare;
    }

    boolean isFull() {
        return full;
    }

    double availableKw(int device) {
        return availableKw[device];
    }

    boolean isAwake(int device) {
        return !devices.get(device).isPv()
                || availableKw[device]
                        >= Device.WAKE_SHARE * devices.get(device).kva();
    }

    double kvar(int device, double orderedKvar) {
        return isAwake(device) ? orderedKvar : 0;
    }

    double kw(int device, double limitKw, double orderedKvar) {
        return devices.get(device).activeLimitKw(Math.min(limitKw, availableKw[device]), kvar(device, orderedKvar));
    }

    /** With SVCs as ordered, which their voltage may not allow. */
    Setpoints output(Setpoints orders) {
        double[] p = new double[orders.size()];
        double[] q = new double[orders.size()];
        Arrays.setAll(p, i -> kw(i, orders.pKw(i), orders.qKvar(i)));
        Arrays.setAll(q, i -> kvar(i, orders.qKvar(i)));
        return new Setpoints(p, q);
    }

    /** The power flow under this sky, with the network's controls acting and each SVC within its capability. */
    FlowResult solve(Grid network, Conditions conditions, Setpoints orders, @Nullable FlowResult near) {
        Setpoints output = output(orders);
        FlowResult flow = network.solve(conditions, output, near);
        for (int round = 0; round < 3 && flow.converged(); round++) {
            Setpoints possible = withinSvcs(output(orders), flow);
            if (possible.equals(output)) {
                break;
            }
            output = possible;
            flow = network.solve(conditions, output, flow);
        }
        return flow;
    }

    private Setpoints withinSvcs(Setpoints output, FlowResult flow) {
        double[] p = new double[output.size()];
        double[] q = new double[output.size()];
        for (int i = 0; i < p.length; i++) {
            Device device = devices.get(i);
            double most = device.isPv() || output.qKvar(i) == 0
                    ? Double.POSITIVE_INFINITY
                    : device.reactiveLimitKvar(0, flow.deviceVoltagePu(i));
            p[i] = output.pKw(i);
            q[i] = Math.abs(output.qKvar(i)) > 1.001 * most ? Math.copySign(most, output.qKvar(i)) : output.qKvar(i);
        }
        return new Setpoints(p, q);
    }
}
