package org.feedertwin.network;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** What each device injects, in the order of the feeder's devices. */
public final class Setpoints {
    private final double[] pKw;
    private final double[] qKvar;

    public Setpoints(double[] pKw, double[] qKvar) {
        if (pKw.length != qKvar.length) {
            throw new IllegalArgumentException("active and reactive powers differ in number");
        }
        this.pKw = pKw.clone();
        this.qKvar = qKvar.clone();
    }

    public static Setpoints of(int devices, IntToDoubleFunction pKw, IntToDoubleFunction qKvar) {
        double[] kw = new double[devices];
        double[] kvar = new double[devices];
        Arrays.setAll(kw, pKw);
        Arrays.setAll(kvar, qKvar);
        return new Setpoints(kw, kvar);
    }

    public int size() {
        return pKw.length;
    }

    public double pKw(int device) {
        return pKw[device];
    }

    public double qKvar(int device) {
        return qKvar[device];
    }

    public Setpoints minus(Setpoints other) {
        return of(size(), d -> pKw[d] - other.pKw[d], d -> qKvar[d] - other.qKvar[d]);
    }

    public Setpoints times(double factor) {
        return factor == 1 ? this : of(size(), d -> factor * pKw[d], d -> factor * qKvar[d]);
    }

    /** Each device this share of the way to the other setpoints. */
    public Setpoints toward(Setpoints other, double share) {
        return of(
                size(),
                d -> pKw[d] + share * (other.pKw[d] - pKw[d]),
                d -> qKvar[d] + share * (other.qKvar[d] - qKvar[d]));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Setpoints that && Arrays.equals(pKw, that.pKw) && Arrays.equals(qKvar, that.qKvar);
    }

    @Override
    public int hashCode() {
        return 31 * Arrays.hashCode(pKw) + Arrays.hashCode(qKvar);
    }

    @Override
    public String toString() {
        return "p_kw " + Arrays.toString(pKw) + ", q_kvar " + Arrays.toString(qKvar);
    }
}
