package org.feedertwin.format.opendss.circuit;

import java.util.Arrays;
import java.util.List;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;

/** A line's or a line code's values for one unit of length: sequence values, and the matrices that count. */
final class PerLength {
    private static final List<String> SEQUENCE = List.of("r1", "x1", "r0", "x0", "c1", "c0");
    private static final int C1 = 4;
    private static final int C0 = 5;

    /** In ohms and nanofarads, in the order of {@link #SEQUENCE}. The defaults are for 1000 feet. */
    private double[] sequence = {0.058, 0.1206, 0.1784, 0.4047, 3.4, 1.6};

    /** Replaced, never changed, so that copies can share them. */
    private double[][] ohms = {};

    private double[][] reactanceOhms = {};
    private double[][] nanofarads = {};
    private double earthOhms = 0.01805;
    private double earthReactanceOhms = 0.155081;
    double earthOhmMetres = 100;

    /** Whether the matrices follow from the sequence values. */
    boolean bySequence = true;

    PerLength() {
        deriveMatrices(3, false);
    }

    private PerLength(PerLength other, double[] sequence) {
        this.sequence = sequence.clone();
        ohms = other.ohms;
        reactanceOhms = other.reactanceOhms;
        nanofarads = other.nanofarads;
        earthOhms = other.earthOhms;
        earthReactanceOhms = other.earthReactanceOhms;
        earthOhmMetres = other.earthOhmMetres;
        bySequence = other.bySequence;
    }

    PerLength copy() {
        return new PerLength(this, sequence);
    }

    /** A line code's values. One that is given by matrices leaves these sequence values as they are. */
    PerLength replacedBy(PerLength code) {
        return new PerLength(code, code.bySequence ? code.sequence : sequence);
    }

    int phases() {
        return ohms.length;
    }

    void setSequence(String property, Value value, double baseHertz) {
        if (property.startsWith("b")) {
            sequence[property.equals("b1") ? C1 : C0] = 1000 * value.number() / (2 * Math.PI * baseHertz);
        } else {
            sequence[SEQUENCE.indexOf(property)] = value.number();
        }
        bySequence = true;
    }

    void setMatrix(String property, Value value, DssCircuit circuit) {
        double[][] matrix = value.symmetricMatrix(phases());
        if (value.rows() > phases()) {
            circuit.note(
                    "matrix rows",
                    property + " has " + value.rows() + " rows for " + phases() + " phases; the others are not used");
        }
        switch (property) {
            case "rmatrix" -> ohms = matrix;
            case "xmatrix" -> reactanceOhms = matrix;
            default -> nanofarads = matrix;
        }
        bySequence = false;
    }

    void setEarth(String property, Value value) {
        switch (property) {
            case "rg" -> earthOhms = value.number();
            case "xg" -> earthReactanceOhms = value.number();
            default -> earthOhmMetres = value.positive();
        }
    }

    void makeSwitch() {
        sequence = new double[] {1, 1, 1, 1, 1.1, 1};
    }

    void scaleCapacitance(double factor) {
        sequence[C1] *= factor;
        sequence[C0] *= factor;
    }

    /** @param positiveOnly whether the zero sequence is made equal to the positive, as for a single-phase line */
    void deriveMatrices(int phases, boolean positiveOnly) {
        if (positiveOnly) {
            sequence[2] = sequence[0];
            sequence[3] = sequence[1];
            sequence[C0] = sequence[C1];
        }
        ohms = transposed(phases, sequence[0], sequence[2]);
        reactanceOhms = transposed(phases, sequence[1], sequence[3]);
        nanofarads = transposed(phases, sequence[C1], sequence[C0]);
    }

    private static double[][] transposed(int phases, double positive, double zero) {
        double[][] matrix = new double[phases][phases];
        for (int i = 0; i < phases; i++) {
            Arrays.fill(matrix[i], (zero - positive) / 3);
            matrix[i][i] = (2 * positive + zero) / 3;
        }
        return matrix;
    }

    /** Kron's reduction: the conductor is at earth potential all along. */
    void eliminate(int conductor) {
        ComplexMatrix reduced = ComplexMatrix.of(phases(), (i, j) -> new Complex(ohms[i][j], reactanceOhms[i][j]))
                .eliminate(conductor);
        int kept = phases() - 1;
        double[][] all = nanofarads;
        ohms = new double[kept][kept];
        reactanceOhms = new double[kept][kept];
        nanofarads = new double[kept][kept];
        for (int i = 0; i < kept; i++) {
            for (int j = 0; j < kept; j++) {
                int row = i < conductor ? i : i + 1;
                int column = j < conductor ? j : j + 1;
                ohms[i][j] = reduced.get(row, column).re();
                reactanceOhms[i][j] = reduced.get(row, column).im();
                nanofarads[i][j] = all[row][column];
            }
        }
    }

    /** Away from the base frequency, the earth return's share changes as in Carson's equations. */
    ComplexMatrix seriesOhms(double length, double baseHertz, double hertz) {
        double ratio = hertz / baseHertz;
        double moreOhms = earthOhms * (ratio - 1);
        double lessReactance = ratio == 1
                ? 0
                : earthReactanceOhms * Math.log(ratio) / 2 / Math.log(658.5 * Math.sqrt(earthOhmMetres / baseHertz));
        return ComplexMatrix.of(
                phases(),
                (i, j) -> new Complex(
                        (ohms[i][j] + moreOhms) * length, (reactanceOhms[i][j] - lessReactance) * ratio * length));
    }

    ComplexMatrix shuntSiemens(double length, double hertz) {
        return ComplexMatrix.of(phases(), (i, j) -> new Complex(0, 2e-9 * Math.PI * hertz * nanofarads[i][j] * length));
    }
}
