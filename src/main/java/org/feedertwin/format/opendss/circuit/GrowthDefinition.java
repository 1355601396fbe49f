package org.feedertwin.format.opendss.circuit;

import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.ScriptFiles;
import org.feedertwin.format.opendss.syntax.Value;

/** A GrowthShape: from each listed year on, a load grows by that year's factor every year. */
final class GrowthDefinition extends Definition {

    private static final int MAX_POINTS = 10_000;

    private int points = MAX_POINTS;
    private double[] years = {};
    private double[] factors = {};

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        ScriptFiles files = circuit.files;
        switch (property) {
            case "npts" -> points = value.integer(1, MAX_POINTS);
            case "year" -> years = files.numbers(value, points);
            case "mult" -> factors = files.numbers(value, points);
            case "csvfile" -> {
                years = files.column(files.require(value.text()), 0, false, points);
                factors = files.column(files.require(value.text()), 1, false, points);
            }
            case "sngfile", "dblfile" -> {
                double[] pairs = files.binary(files.require(value.text()), property.startsWith("dbl"), 2 * points);
                years = CurveDefinition.everyOther(pairs, 0);
                factors = CurveDefinition.everyOther(pairs, 1);
            }
            default -> {}
        }
    }

    /** One up to its first year; each year after that brings the factor of the year before. */
    double factorIn(int year) {
        if (years.length == 0 || years.length != factors.length) {
            throw new ScriptFault(qualifiedName() + " (" + where + ") needs as many years as factors");
        }
        double factor = 1;
        int point = 0;
        for (long past = Math.max(0, Math.round(years[0])); past < year; past++) {
            point += point + 1 < years.length && Math.round(years[point + 1]) == past ? 1 : 0;
            factor *= factors[point];
        }
        return factor;
    }
}
