package org.feedertwin.network;

import org.jspecify.annotations.Nullable;

/**
 * The range of a transformer's taps. Positions are whole steps from the middle of the range.
 *
 * @param winding the tapped one, counted from 0
 * @param regulator the name of the control that the network file gives it, whether or not that is active
 */
public record TapChanger(
        int winding,
        double minPu,
        double maxPu,
        int steps,
        @Nullable String regulator) {
    public double stepPu() {
        return steps == 0 ? 0 : (maxPu - minPu) / steps;
    }

    /** The highest position; the lowest is its negative. */
    public int maxPosition() {
        return (steps + 1) / 2;
    }

    public int position(double tapPu) {
        return stepPu() == 0 ? 0 : (int) Math.rint((tapPu - (minPu + maxPu) / 2) / stepPu());
    }

    public double tapPu(int position) {
        return withinRange((minPu + maxPu) / 2 + position * stepPu());
    }

    public double withinRange(double tapPu) {
        return Math.max(minPu, Math.min(maxPu, tapPu));
    }
}
