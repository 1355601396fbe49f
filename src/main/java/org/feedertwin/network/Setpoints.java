package org.feedertwin.network;

import java.util.Arrays;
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
