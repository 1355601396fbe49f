package org.feedertwin.format.opendss.circuit;

import java.util.Arrays;
import java.util.List;
import org.feedertwin.format.opendss.conductor.Earth;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;

/** The options of a circuit that bear on its power flow, at OpenDSS's defaults until a script sets them. */
public final class Settings {
    private static final double SECONDS_AN_HOUR = 3600;

    double baseHertz = 60;
    double loadMultiplier = 1;
    double generatorMultiplier = 1;
    double price = 25;
    int year;
    boolean loadsAreImpedances;
    Earth.Model earthModel = Earth.Model.DERI;
    private double solutionHertz = Double.NaN;
    private double growthRate = 1.025;
    private double hour;
    private double second;
    private boolean controlsOn = true;
    private String mode = "snapshot";

    /** Takes one option, by its full name. Those that cannot change a power flow are passed over. */
    void set(String option, Value value) {
        switch (option) {
            case "defaultbasefrequency", "basefrequency" -> {
                baseHertz = value.positive();
                solutionHertz = Double.NaN;
            }
            case "frequency" -> solutionHertz = value.positive();
            case "loadmult" -> loadMultiplier = value.number();
            case "genmult" -> generatorMultiplier = value.number();
            case "pricesignal" -> price = value.number();
            case "year" -> year = value.integer(0, 9999);
            case "%growth" -> growthRate = 1 + value.number() / 100;
            case "loadmodel" -> loadsAreImpedances = value.choice("powerflow", "admittance") == 1;
            case "earthmodel" -> earthModel = earthModel(value);
            case "controlmode" -> controlsOn = value.choice("off", "static", "event", "time", "multirate", "on") > 0;
            case "hour" -> hour = value.notNegative();
            case "sec" -> second = value.notNegative();
            case "time" -> {
                double[] parts = Arrays.copyOf(value.numbers(), 2);
                hour = parts[0];
                second = parts[1];
            }
            case "mode" -> {
                mode = value.word();
                hour = 0;
                second = 0;
            }
            case "cktmodel" -> refuseIf(value.choice("multiphase", "positive") == 1, "the positive-sequence model");
            case "longlinecorrection" -> refuseIf(value.isYes(), "the long-line correction");
            case "seasonrating" -> refuseIf(value.isYes(), "a seasonal rating");
            default -> {}
        }
    }

    private static void refuseIf(boolean asked, String what) {
        if (asked) {
            throw ScriptFault.unsupported(what);
        }
    }

    static Earth.Model earthModel(Value value) {
        return List.of(Earth.Model.CARSON, Earth.Model.FULL_CARSON, Earth.Model.DERI)
                .get(value.choice("carson", "fullcarson", "deri"));
    }

    double hertz() {
        return Double.isNaN(solutionHertz) ? baseHertz : solutionHertz;
    }

    double growth() {
        return year == 0 ? 1 : Math.pow(growthRate, year - 1);
    }

    double hourOfDay() {
        return (hour + second / SECONDS_AN_HOUR) % 24;
    }

    public boolean controlsOn() {
        return controlsOn;
    }

    public boolean isSnapshot() {
        return mode.startsWith("s");
    }

    boolean prefersDailyShapes() {
        return mode.startsWith("da");
    }
}
