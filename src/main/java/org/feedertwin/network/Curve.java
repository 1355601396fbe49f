package org.feedertwin.network;

import java.util.List;
import java.util.stream.IntStream;

/** A power as a function of a device's own voltage: straight between its points, and flat beyond them. */
public record Curve(List<Knot> points) {

    /** @param power in kW on a volt-watt curve, and in kvar on a volt-var curve */
    public record Knot(double vPu, double power) {}

    public Curve {
        points = List.copyOf(points);
        if (points.isEmpty()) {
            throw new IllegalArgumentException("a curve needs at least one point");
        }
        for (int k = 1; k < points.size(); k++) {
            if (!(points.get(k).vPu() >= points.get(k - 1).vPu())) {
                throw new IllegalArgumentException("a curve's voltages must not fall from one point to the next");
            }
        }
    }

    /** From a voltage and a power for each point in turn. */
    public static Curve of(double... voltagesAndPowers) {
        return new Curve(IntStream.range(0, voltagesAndPowers.length / 2)
                .mapToObj(k -> new Knot(voltagesAndPowers[2 * k], voltagesAndPowers[2 * k + 1]))
                .toList());
    }

    public double vPu(int point) {
        return points.get(point).vPu();
    }

    public double power(int point) {
        return points.get(point).power();
    }

    public double at(double voltagePu) {
        Knot below = points.get(0);
        if (voltagePu <= below.vPu()) {
            return below.power();
        }
        for (int k = 1; k < points.size(); k++) {
            Knot above = points.get(k);
            if (voltagePu < above.vPu()) {
                return below.power()
                        + (above.power() - below.power()) * (voltagePu - below.vPu()) / (above.vPu() - below.vPu());
            }
            below = above;
        }
        return below.power();
    }

    public Curve scaled(double voltageFactor, double powerFactor) {
        return new Curve(points.stream()
                .map(point -> new Knot(voltageFactor * point.vPu(), powerFactor * point.power()))
                .toList());
    }
}
