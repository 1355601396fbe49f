package org.feedertwin.twin.plan;

import java.util.Arrays;
import java.util.List;
import org.feedertwin.conic.Vectors;

/**
 * A vector over everything uncertain that a power flow can be given: how far each departs from its scenario, or how a
 * limit answers to each.
 */
final class Deviation {

    /** More power drawn by each load, and then given by each generator. */
    final double[] drawKw;

    final double[] availableKw;

    /** A further share by which each device reads its voltage too high. */
    final double[] sensors;

    double source;
    double impedance;

    /** All zero. */
    Deviation(int draws, int devices) {
        drawKw = new double[draws];
        availableKw = new double[devices];
        sensors = new double[devices];
    }

    double dot(Deviation other) {
        return Vectors.dot(drawKw, other.drawKw)
                + Vectors.dot(availableKw, other.availableKw)
                + Vectors.dot(sensors, other.sensors)
                + source * other.source
                + impedance * other.impedance;
    }

    void scale(double factor) {
        for (double[] part : List.of(drawKw, availableKw, sensors)) {
            Arrays.setAll(part, k -> factor * part[k]);
        }
        source *= factor;
        impedance *= factor;
    }
}
