package org.feedertwin.format.opendss.circuit;

import org.feedertwin.format.opendss.conductor.Earth;
import org.feedertwin.format.opendss.conductor.LineConstants;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Line;
import org.jspecify.annotations.Nullable;

/** A Line. Whichever of a code, values of its own, a geometry or a spacing comes last gives its impedance. */
final class LineDefinition extends Passive {
    Earth.Model earthModel = Earth.Model.DERI;
    boolean isSwitch;
    private PerLength values = new PerLength();
    private @Nullable GeometryDefinition geometry;
    private double length = 1;
    private LengthUnit unit = LengthUnit.NONE;

    /** The unit of the line code in force; null without one. */
    private @Nullable LengthUnit codeUnit;

    /** How many units of length the values are stated for. */
    private double valuesLength = 1;

    private double ratingAmps = Double.POSITIVE_INFINITY;
    private boolean capacitanceStated;

    /** Sequence values that were written and not yet turned into matrices. */
    private boolean sequencePending;

    @Override
    int terminalCount() {
        return 2;
    }

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "bus1" -> setBus(0, value);
            case "bus2" -> setBus(1, value);
            case "linecode" -> useCode((LineCodeDefinition) circuit.find(Kind.LINECODE, value.word()));
            case "length" -> length = value.positive();
            case "phases" -> setPhases(value.integer(1, MAX_CONDUCTORS), circuit);
            case "units" -> setUnit(LengthUnit.parse(value));
            case "r1", "x1", "r0", "x0", "c1", "c0", "b1", "b0" -> {
                useOwnValues(circuit);
                values.setSequence(property, value, baseHertz(circuit.settings));
                sequencePending = true;
                capacitanceStated |= property.startsWith("c") || property.startsWith("b");
            }
            case "rmatrix", "xmatrix", "cmatrix" -> {
                useOwnValues(circuit);
                values.setMatrix(property, value, circuit);
                capacitanceStated |= property.equals("cmatrix");
            }
            case "switch" -> setSwitch(value.isYes());
            case "rg", "xg", "rho" -> values.setEarth(property, value);
            case "earthmodel" -> earthModel = Settings.earthModel(value);
            case "geometry" -> useGeometry((GeometryDefinition) circuit.find(Kind.LINEGEOMETRY, value.word()));
            case "spacing" ->
                useGeometry(GeometryDefinition.of((SpacingDefinition) circuit.find(Kind.LINESPACING, value.word())));
            case "wires", "cncables", "tscables" -> string(property, value, circuit);
            case "normamps" -> ratingAmps = ratingAmps(value);
            default -> {}
        }
    }

    private void useCode(LineCodeDefinition code) {
        values = values.replacedBy(code.values);
        phases = values.phases();
        baseHertz = code.baseHertz;
        codeUnit = code.unit;
        valuesLength = code.unit.in(unit);
        geometry = null;
        takeRating(code.ratingAmps);
        if (values.bySequence) {
            deriveMatrices();
        }
    }

    private void useOwnValues(DssCircuit circuit) {
        if (codeUnit != null && valuesLength != 1) {
            circuit.note(
                    "units reset",
                    qualifiedName() + ": as in OpenDSS, an impedance written after a line code and its units ends the"
                            + " conversion between them");
        }
        forgetSources();
    }

    private void forgetSources() {
        if (geometry != null) {
            values.deriveMatrices(phases, false);
        }
        geometry = null;
        codeUnit = null;
        unit = LengthUnit.NONE;
        valuesLength = 1;
    }

    private void useGeometry(GeometryDefinition chosen) {
        geometry = chosen;
        codeUnit = null;
        phases = chosen.keptConductors();
        sequencePending = false;
        takeRating(chosen.ratingAmps());
    }

    private void string(String property, Value names, DssCircuit circuit) {
        if (geometry == null || geometry.kind != Kind.LINESPACING) {
            throw new ScriptFault("spacing must come first");
        }
        var strung = (GeometryDefinition) geometry.copyAs(geometry, circuit);
        strung.set(property, names, circuit);
        useGeometry(strung);
    }

    private void takeRating(double amps) {
        if (Double.isFinite(amps)) {
            ratingAmps = amps;
        }
    }

    private void setSwitch(boolean chosen) {
        isSwitch = chosen;
        if (chosen) {
            forgetSources();
            values.makeSwitch();
            sequencePending = true;
            length = 0.001;
        }
    }

    private void setPhases(int count, DssCircuit circuit) {
        if (count == phases) {
            return;
        }
        if (geometry != null) {
            circuit.note(
                    "phases of a geometry",
                    qualifiedName() + " keeps the " + phases + " conductors of its geometry, not phases=" + count);
        } else if (values.bySequence) {
            phases = count;
            deriveMatrices();
        } else {
            throw new ScriptFault(
                    "the line already has matrices for " + phases + " phases, which cannot become " + count);
        }
    }

    private void setUnit(LengthUnit chosen) {
        valuesLength = codeUnit != null ? codeUnit.in(chosen) : valuesLength * unit.in(chosen);
        unit = chosen;
    }

    private void deriveMatrices() {
        values.deriveMatrices(phases, phases == 1);
        sequencePending = false;
    }

    @Override
    void detach(Definition replaced, DssCircuit circuit) {
        super.detach(replaced, circuit);
        values = values.copy();
        if (geometry != null || valuesLength != 1) {
            circuit.note(
                    "line like", qualifiedName() + ": like= copies the units and the geometry, which OpenDSS drops");
        }
    }

    @Override
    Line build(DssCircuit circuit) {
        double hertz = circuit.settings.hertz();
        if (geometry != null) {
            LineConstants metre =
                    geometry.constants(new Earth(earthModel, values.earthOhmMetres, hertz), circuit.libraryRevision());
            double metres = length * unit.metres;
            if (metre.seriesOhms().size() != phases) {
                throw new ScriptFault("its geometry no longer has " + phases + " conductors");
            }
            return line(metre.seriesOhms().times(metres), metre.shuntSiemens().times(metres));
        }
        if (sequencePending) {
            settleSequence(circuit);
        }
        double units = length / valuesLength;
        return line(values.seriesOhms(units, baseHertz(circuit.settings), hertz), values.shuntSiemens(units, hertz));
    }

    private void settleSequence(DssCircuit circuit) {
        if (!values.bySequence) {
            circuit.notes.add(
                    "sequence over matrices",
                    where,
                    qualifiedName() + ": as in OpenDSS, the values from switch=yes, or its sequence values, override"
                            + " its matrices");
        }
        if (!capacitanceStated) {
            values.scaleCapacitance(unit.in(LengthUnit.KILOFOOT));
            capacitanceStated = true;
        }
        deriveMatrices();
    }

    private Line line(ComplexMatrix seriesOhms, ComplexMatrix shuntSiemens) {
        Matrices.requireInvertible(seriesOhms);
        Matrices.requireFinite(shuntSiemens);
        LengthUnit known = unit == LengthUnit.NONE && codeUnit != null ? codeUnit : unit;
        double km = known == LengthUnit.NONE ? 0 : length * known.metres / 1000;
        return new Line(name, terminal(0), terminal(1), seriesOhms, shuntSiemens, ratingAmps, km);
    }
}
