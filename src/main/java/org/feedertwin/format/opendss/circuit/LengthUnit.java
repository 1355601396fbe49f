package org.feedertwin.format.opendss.circuit;

import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;

/** The units of lengths, and of values per length. */
enum LengthUnit {
    NONE(1),
    MILE(1609.344),
    KILOFOOT(304.8),
    KILOMETRE(1000),
    METRE(1),
    FOOT(0.3048),
    INCH(0.0254),
    CENTIMETRE(0.01),
    MILLIMETRE(0.001);

    final double metres;

    LengthUnit(double metres) {
        this.metres = metres;
    }

    static LengthUnit parse(Value value) {
        return switch (value.word()) {
            case "none", "no" -> NONE;
            case "mi", "mile", "miles" -> MILE;
            case "kft", "kf" -> KILOFOOT;
            case "km", "kms" -> KILOMETRE;
            case "m", "me", "meter", "meters", "metre", "metres" -> METRE;
            case "ft", "feet", "foot" -> FOOT;
            case "in", "inch", "inches" -> INCH;
            case "cm" -> CENTIMETRE;
            case "mm" -> MILLIMETRE;
            default -> throw new ScriptFault(value + " is none of mi, kft, km, m, ft, in, cm, mm, none");
        };
    }

    /** How many of the other make one of this. Where either is not stated, they are taken to match. */
    double in(LengthUnit other) {
        return this == NONE || other == NONE ? 1 : metres / other.metres;
    }
}
