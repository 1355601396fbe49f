package org.feedertwin.format.opendss.circuit;

import org.feedertwin.format.opendss.conductor.Conductor;
import org.feedertwin.format.opendss.conductor.Conductor.Insulation;
import org.feedertwin.format.opendss.conductor.Conductor.Shield;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;

/** A WireData, CNData or TSData. What is not stated is NaN. */
final class WireDefinition extends Definition {
    private static final double GMR_PER_RADIUS = 0.7788;
    private static final double AC_PER_DC = 1.02;

    double ratingAmps = Double.POSITIVE_INFINITY;
    private double dcOhms = Double.NaN;
    private double acOhms = Double.NaN;
    private double gmr = Double.NaN;
    private double radius = Double.NaN;
    private double capacitiveRadius = Double.NaN;
    private LengthUnit ohmsPer = LengthUnit.NONE;
    private LengthUnit gmrUnit = LengthUnit.NONE;
    private LengthUnit radiusUnit = LengthUnit.NONE;

    private double permittivity = 2.3;
    private double insulationThickness = Double.NaN;
    private double insulationDiameter = Double.NaN;
    private double cableDiameter = Double.NaN;
    private int strands = 2;
    private double strandDiameter = Double.NaN;
    private double strandGmr = Double.NaN;
    private double strandOhms = Double.NaN;
    private double shieldDiameter = Double.NaN;
    private double tapeThickness = Double.NaN;
    private double tapeLapPercent = 20;

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "rdc" -> dcOhms = value.notNegative();
            case "rac" -> acOhms = value.notNegative();
            case "runits" -> ohmsPer = LengthUnit.parse(value);
            case "gmrac" -> gmr = value.positive();
            case "radius" -> radius = value.positive();
            case "diam" -> radius = value.positive() / 2;
            case "capradius" -> capacitiveRadius = value.positive();
            case "gmrunits" -> gmrUnit = LengthUnit.parse(value);
            case "radunits" -> radiusUnit = LengthUnit.parse(value);
            case "normamps" -> ratingAmps = Wired.ratingAmps(value);
            case "epsr" -> permittivity = value.positive();
            case "inslayer" -> insulationThickness = value.positive();
            case "diains" -> insulationDiameter = value.positive();
            case "diacable" -> cableDiameter = value.positive();
            case "k" -> strands = value.integer(1, 1000);
            case "diastrand" -> strandDiameter = value.positive();
            case "gmrstrand" -> strandGmr = value.positive();
            case "rstrand" -> strandOhms = value.notNegative();
            case "diashield" -> shieldDiameter = value.positive();
            case "tapelayer" -> tapeThickness = value.positive();
            case "tapelap" -> tapeLapPercent = value.notNegative();
            default -> {}
        }
    }

    Conductor conductor() {
        double perGmr = (gmrUnit == LengthUnit.NONE ? radiusUnit : gmrUnit).metres;
        double perRadius = (radiusUnit == LengthUnit.NONE ? gmrUnit : radiusUnit).metres;
        double outside = stated(or(radius, gmr / GMR_PER_RADIUS), "a radius, diam or gmrac");
        return new Conductor(
                stated(or(dcOhms, acOhms / AC_PER_DC), "rac or rdc") / ohmsPer.metres,
                or(acOhms, dcOhms * AC_PER_DC) / ohmsPer.metres,
                or(gmr, outside * GMR_PER_RADIUS) * perGmr,
                or(capacitiveRadius, outside) * perRadius,
                kind == Kind.WIREDATA ? null : shield(perGmr, perRadius));
    }

    private Shield shield(double perGmr, double perRadius) {
        double outer = stated(insulationDiameter, "diains") / 2;
        if (stated(insulationThickness, "inslayer") >= outer) {
            throw new ScriptFault(qualifiedName() + ": inslayer is not less than half of diains");
        }
        var insulation = new Insulation(permittivity, (outer - insulationThickness) * perRadius, outer * perRadius);
        if (kind == Kind.TSDATA) {
            return Shield.tape(
                    stated(shieldDiameter, "diashield") * perRadius,
                    stated(tapeThickness, "tapelayer") * perRadius,
                    tapeLapPercent,
                    insulation);
        }
        return Shield.concentricNeutral(
                strands,
                stated(strandOhms, "rstrand") / ohmsPer.metres,
                or(strandGmr, GMR_PER_RADIUS * stated(strandDiameter, "diastrand") / 2) * perGmr,
                (stated(cableDiameter, "diacable") - strandDiameter) / 2 * perRadius,
                insulation);
    }

    private static double or(double stated, double otherwise) {
        return Double.isNaN(stated) ? otherwise : stated;
    }

    private double stated(double value, String what) {
        if (Double.isNaN(value)) {
            throw new ScriptFault(qualifiedName() + " (" + where + ") needs " + what);
        }
        return value;
    }
}
