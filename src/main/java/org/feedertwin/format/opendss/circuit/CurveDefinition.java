package org.feedertwin.format.opendss.circuit;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.ScriptFiles;
import org.feedertwin.format.opendss.syntax.Value;

/** An XYcurve: straight lines between its points, which go on past its ends. */
final class CurveDefinition extends Definition {
    private static final int MAX_POINTS = 10_000;

    private int points = MAX_POINTS;
    private double[] xs = {};
    private double[] ys = {};

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        ScriptFiles files = circuit.files;
        switch (property) {
            case "npts" -> points = value.integer(1, MAX_POINTS);
            case "xarray" -> xs = files.numbers(value, points);
            case "yarray" -> ys = files.numbers(value, points);
            case "points" -> setPairs(files.numbers(value, 2 * points));
            case "sngfile", "dblfile" ->
                setPairs(files.binary(files.require(value.text()), property.startsWith("dbl"), 2 * points));
            case "csvfile" -> {
                xs = files.column(files.require(value.text()), 0, false, points);
                ys = files.column(files.require(value.text()), 1, false, points);
            }
            default -> {}
        }
    }

    private void setPairs(double[] pairs) {
        xs = everyOther(pairs, 0);
        ys = everyOther(pairs, 1);
    }

    /** The first or the second of each pair. */
    static double[] everyOther(double[] pairs, int which) {
        double[] picked = new double[pairs.length / 2];
        Arrays.setAll(picked, k -> pairs[2 * k + which]);
        return picked;
    }

    /** On the straight line through point {@code next} and the one before it. */
    static double between(double[] xs, double[] ys, int next, double x) {
        double run = xs[next] - xs[next - 1];
        return run == 0 ? ys[next] : ys[next - 1] + (ys[next] - ys[next - 1]) * (x - xs[next - 1]) / run;
    }

    /** Its points as voltages, with one more at each end of all that a feeder can have, since it goes on past its own. */
    DoubleStream voltages() {
        return DoubleStream.concat(DoubleStream.of(0, 2), DoubleStream.of(xs))
                .sorted()
                .distinct();
    }

    double at(double x) {
        if (xs.length == 0 || xs.length != ys.length) {
            throw new ScriptFault(qualifiedName() + " (" + where + ") needs as many x as y values");
        }
        int next = 1;
        while (next < xs.length - 1 && xs[next] < x) {
            next++;
        }
        return xs.length == 1 ? ys[0] : between(xs, ys, next, x);
    }
}
