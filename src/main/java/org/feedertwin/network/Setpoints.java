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

    public int size() {
        return pKw.length;
    }

    public double pKw(int device) {
        return pKw[device];
    }

    public double qKvar(int device) {
        return qKvar[device];
    }

    /** Each device this share of the way to the other setpoints. */
    public Setpoints toward(Setpoints other, IntToDoubleFunction share) {
        double[] kw = new double[size()];
        double[] kvar = new double[size()];
        Arrays.setAll(kw, d -> pKw[d] + share.applyAsDouble(d) * (other.pKw[d] - pKw[d]));
        Arrays.setAll(kvar, d -> qKvar[d] + share.applyAsDouble(d) * (other.qKvar[d] - qKvar[d]));
        return new Setpoints(kw, kvar);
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
