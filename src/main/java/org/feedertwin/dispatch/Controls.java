package org.feedertwin.dispatch;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ConeSolution;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Device;
import org.feedertwin.network.Lever;
import org.feedertwin.network.Setpoints;
import org.jspecify.annotations.Nullable;

/**
 * What each device can do at one instant, and which of its powers are therefore variables of the cone programs.
 *
 * <p>A vector u holds p and q of device d at 2 d and 2 d + 1. Variable c is the change of {@code free[c]}, in units of
 * its device's rating.
 */
final class Controls {
    /** An SVC's capability follows its voltage; this is only a bound on that, at 1.5 per unit. */
    private static final double SVC_HEADROOM = 2.25;
    /** The cone solver stops a little inside a bound. Within this share of the rating, a power is put on it. */
    private static final double SNAP_SHARE = 2e-7;

    final int[] free;
    final double[] units;
    final double[] availableKw;

    /** What each would inject if nothing held it back. */
    final double[] unlimitedKw;
    /** The ratings of the devices that are free to move. */
    final double fleetKva;

    private final List<Device> devices;
    private final double[] low;
    private final double[] high;
    private final int[] variables;
    private final boolean[] movable;

    Controls(PowerFlow flow, DispatchRequest request) {
        devices = flow.feeder().devices();
        low = new double[2 * devices.size()];
        high = new double[low.length];
        availableKw = new double[devices.size()];
        unlimitedKw = new double[devices.size()];
        movable = new boolean[devices.size()];
        for (int d = 0; d < devices.size(); d++) {
            DispatchRequest.Terms terms = request.terms.get(d);
            Device device = devices.get(d);
            movable[d] = !terms.pinned() && flow.isSupplied(d);
            availableKw[d] = flow.isSupplied(d) ? request.conditions.availableKw(d) : 0;
            unlimitedKw[d] = flow.isSupplied(d) ? request.conditions.unlimitedKw(d) : 0;
            if (terms.pinned()) {
                range(active(d), terms.minKw(), terms.maxKw());
                range(reactive(d), terms.minKvar(), terms.maxKvar());
            } else if (movable[d]) {
                double kvar = device.reactiveLimitKvar(availableKw[d], 1) * (followsVoltage(d) ? SVC_HEADROOM : 1);
                double idleKw = unlimitedKw[d] < 0 && !device.accepts(Lever.IMPORT_LIMIT) ? unlimitedKw[d] : 0;
                range(
                        active(d),
                        clamp(Math.min(idleKw, unlimitedKw[d]), terms.minKw(), terms.maxKw()),
                        clamp(Math.max(idleKw, unlimitedKw[d]), terms.minKw(), terms.maxKw()));
                double setKw = low[active(d)] == high[active(d)] && !device.isPv() ? low[active(d)] : 0;
                if (setKw != 0) {
                    kvar = Math.min(kvar, Math.sqrt(Math.max(0, device.kva() * device.kva() - setKw * setKw)));
                }
                range(reactive(d), clamp(terms.minKvar(), -kvar, kvar), clamp(terms.maxKvar(), -kvar, kvar));
            }
        }
        free = IntStream.range(0, low.length)
                .filter(k -> high[k] - low[k] > SNAP_SHARE * rating(k / 2))
                .toArray();
        units = Arrays.stream(free).mapToDouble(k -> rating(k / 2)).toArray();
        variables = new int[low.length];
        Arrays.fill(variables, -1);
        for (int c = 0; c < free.length; c++) {
            variables[free[c]] = c;
        }
        fleetKva = Arrays.stream(free)
                .map(k -> k / 2)
                .distinct()
                .mapToDouble(this::rating)
                .sum();
    }

    private void range(int control, double least, double most) {
        low[control] = least;
        high[control] = most;
    }

    /** The place of a device's active power among the controls. */
    static int active(int device) {
        return 2 * device;
    }

    static int reactive(int device) {
        return 2 * device + 1;
    }

    /** Whether its reach in reactive power varies with its voltage. */
    boolean followsVoltage(int device) {
        return devices.get(device).resource().capability(availableKw[device]).followsVoltage();
    }

    private double rating(int device) {
        return devices.get(device).kva();
    }

    private static double clamp(double value, double least, double most) {
        return Math.max(least, Math.min(most, value));
    }

    boolean isFree(int control) {
        return variables[control] >= 0;
    }

    /** A power after the step, in kW or kvar. */
    Affine after(int control, double[] u) {
        Affine power = Affine.constant(u[control]);
        return isFree(control) ? power.plus(variables[control], rating(control / 2)) : power;
    }

    /** The given setpoints, or else all the sun times a share, brought within what the devices can do. */
    double[] start(@Nullable Setpoints near, double sunShare) {
        double[] u = new double[low.length];
        for (int d = 0; d < devices.size(); d++) {
            u[active(d)] = near == null ? sunShare * unlimitedKw[d] : near.pKw(d);
            u[reactive(d)] = near == null ? 0 : near.qKvar(d);
        }
        return project(u);
    }

    double[] step(double[] u, ConeSolution solution) {
        double[] moved = u.clone();
        for (int c = 0; c < free.length; c++) {
            moved[free[c]] += units[c] * solution.value(c);
        }
        return moved;
    }

    /** Moves u to what the devices can give, and onto any bound that it all but touches. */
    double[] project(double[] u) {
        for (int k = 0; k < u.length; k++) {
            double near = SNAP_SHARE * rating(k / 2);
            u[k] = u[k] >= high[k] - near ? high[k] : u[k] <= low[k] + near ? low[k] : u[k];
        }
        for (int d = 0; d < devices.size(); d++) {
            if (movable[d]) {
                u[active(d)] = devices.get(d).activeLimitKw(u[active(d)], u[reactive(d)]);
            }
        }
        return u;
    }

    /** Cuts back each SVC that is asked for more than it can give at the flow's voltage, and says whether any was. */
    boolean limitSvcs(double[] u, FlowResult flow, double spareShare) {
        boolean changed = false;
        for (int d = 0; d < devices.size(); d++) {
            if (movable[d] && followsVoltage(d)) {
                double most = devices.get(d).reactiveLimitKvar(0, flow.deviceVoltagePu(d));
                if (Math.abs(u[reactive(d)]) > most) {
                    u[reactive(d)] = Math.copySign(most * (1 - spareShare), u[reactive(d)]);
                    changed = true;
                }
            }
        }
        return changed;
    }

    /** Adds the variables, within their ranges and the trust region, and each inverter's circle. */
    void addTo(ProgramBuilder program, double[] u, double radius) {
        for (int c = 0; c < free.length; c++) {
            double down = Math.min(0, (low[free[c]] - u[free[c]]) / units[c]);
            double up = Math.max(0, (high[free[c]] - u[free[c]]) / units[c]);
            program.variable(Math.max(down, -radius), Math.min(up, radius));
        }
        for (int d = 0; d < devices.size(); d++) {
            double kva = devices.get(d).kva();
            double kvar = Math.max(-low[reactive(d)], high[reactive(d)]);
            if (!followsVoltage(d)
                    && isFree(active(d))
                    && high[active(d)] * high[active(d)] + kvar * kvar > kva * kva) {
                program.cone(
                        Affine.constant(1),
                        new Affine().plus(after(active(d), u), 1 / kva),
                        new Affine().plus(after(reactive(d), u), 1 / kva));
            }
        }
    }

    /** The largest change between two vectors, as a share of a rating. */
    double distance(double[] u, double[] other) {
        double largest = 0;
        for (int c = 0; c < free.length; c++) {
            largest = Math.max(largest, Math.abs(u[free[c]] - other[free[c]]) / units[c]);
        }
        return largest;
    }

    double curtailedKw(double[] u) {
        double sum = 0;
        for (int d = 0; d < availableKw.length; d++) {
            sum += Math.max(0, availableKw[d] - Math.max(0, u[active(d)]));
        }
        return sum;
    }

    static Setpoints setpoints(double[] u) {
        double[] p = new double[u.length / 2];
        double[] q = new double[p.length];
        Arrays.setAll(p, d -> u[active(d)]);
        Arrays.setAll(q, d -> u[reactive(d)]);
        return new Setpoints(p, q);
    }
}
