package org.feedertwin.format.opendss.circuit;

import java.nio.file.Path;
import java.util.Arrays;
import org.feedertwin.format.opendss.syntax.Location;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.ScriptFiles;
import org.feedertwin.format.opendss.syntax.Value;
import org.jspecify.annotations.Nullable;

/** A LoadShape: multipliers, or with {@code useactual} powers, over time. */
final class ShapeDefinition extends Definition {
    private static final int MAX_POINTS = 10_000_000;
    private static final double[] NONE = {};
    private static final double[] BUILT_IN = {
        .677, .6256, .6087, .5833, .58028, .6025, .657, .7477, .832, .88, .94, .989, .985, .98, .9898, .999, 1, .958,
        .936, .913, .876, .876, .828, .756
    };

    boolean actual;
    double peakKw = 1;
    double kvarAtPeak;
    private int points = MAX_POINTS;
    private double intervalHours = 1;

    /** Replaced, never changed, so that copies and profiles can share them. */
    private double[] active = NONE;

    private double[] reactive = NONE;
    private double[] hours = NONE;
    private double activeBase;
    private double reactiveBase;
    private boolean peakStated;
    private @Nullable EvenShape even;

    static ShapeDefinition builtIn(Location where) {
        var shape = (ShapeDefinition) Kind.LOADSHAPE.create("default", where);
        shape.active = BUILT_IN;
        return shape;
    }

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "npts" -> points = value.integer(0, MAX_POINTS) == 0 ? MAX_POINTS : value.integer(1, MAX_POINTS);
            case "interval" -> intervalHours = value.notNegative();
            case "minterval" -> intervalHours = value.notNegative() / 60;
            case "sinterval" -> intervalHours = value.notNegative() / 3600;
            case "mult", "pmult" -> active = array(property, value, circuit);
            case "qmult" -> reactive = array(property, value, circuit);
            case "hour" -> {
                hours = array(property, value, circuit);
                intervalHours = 0;
            }
            case "csvfile", "pqcsvfile" -> readColumns(circuit.files, value, property.startsWith("pq"));
            case "sngfile", "dblfile" -> readBinary(circuit.files, value, property.startsWith("dbl"));
            case "action" -> {
                if (value.choice("normalize", "dblsave", "sngsave") == 0) {
                    active = normalised(active, activeBase);
                    reactive = normalised(reactive, reactiveBase);
                    actual = false;
                }
            }
            case "useactual" -> actual = value.isYes();
            case "pbase" -> activeBase = value.number();
            case "qbase" -> reactiveBase = value.number();
            case "pmax" -> peakKw = value.number();
            case "qmax" -> {
                kvarAtPeak = value.number();
                peakStated = true;
            }
            default -> {}
        }
    }

    /** A written array that is a little short ends in zeros, as in OpenDSS; a file sets its own length. */
    private double[] array(String property, Value value, DssCircuit circuit) {
        double[] values = circuit.files.numbers(value, points);
        if (points == MAX_POINTS || values.length == points || value.text().contains("=")) {
            return values;
        }
        String shortfall = property + " has " + values.length + " values for npts=" + points;
        if (2 * values.length < points) {
            throw new ScriptFault(shortfall);
        }
        circuit.note("short shape", qualifiedName() + ": " + shortfall + "; the rest are zero");
        return Arrays.copyOf(values, points);
    }

    private void readColumns(ScriptFiles files, Value name, boolean withReactive) {
        Path file = files.require(name.text());
        int column = 0;
        if (intervalHours == 0) {
            hours = files.column(file, column++, false, points);
        }
        active = files.column(file, column == 0 && !withReactive ? ScriptFiles.ONLY_COLUMN : column, false, points);
        if (withReactive) {
            reactive = files.column(file, column + 1, false, points);
        }
    }

    private void readBinary(ScriptFiles files, Value name, boolean doubles) {
        int width = intervalHours == 0 ? 2 : 1;
        double[] all = files.binary(files.require(name.text()), doubles, width * points);
        hours = width == 2 ? CurveDefinition.everyOther(all, 0) : hours;
        active = width == 2 ? CurveDefinition.everyOther(all, 1) : all;
    }

    private static double[] normalised(double[] values, double base) {
        double peak = base > 0 || values.length == 0 ? base : Math.abs(values[peakIndex(values)]);
        return Arrays.stream(values)
                .map(value -> peak == 0 ? value : value / peak)
                .toArray();
    }

    private static int peakIndex(double[] values) {
        int peak = 0;
        for (int k = 1; k < values.length; k++) {
            peak = Math.abs(values[k]) > Math.abs(values[peak]) ? k : peak;
        }
        return peak;
    }

    @Override
    void finishEdit(DssCircuit circuit) {
        even = null;
        if (active.length > 0) {
            int peak = peakIndex(active);
            peakKw = active[peak];
            kvarAtPeak = peakStated ? kvarAtPeak : peak < reactive.length ? reactive[peak] : 0;
        }
    }

    boolean isEmpty() {
        return active.length == 0;
    }

    boolean hasReactive() {
        return reactive.length > 0;
    }

    EvenShape even() {
        if (even == null) {
            if (hasReactive() && reactive.length != active.length) {
                throw new ScriptFault(qualifiedName() + " has " + active.length + " active and " + reactive.length
                        + " reactive values");
            }
            double[] reactiveOrSame = hasReactive() ? reactive : active;
            try {
                even = intervalHours > 0
                        ? EvenShape.of(intervalHours, active, reactiveOrSame)
                        : EvenShape.resampled(hours, active, reactiveOrSame);
            } catch (ScriptFault refusal) {
                throw refusal.of(qualifiedName() + " (" + where + ")");
            }
        }
        return even;
    }
}
