package org.feedertwin.format.opendss.circuit;

import java.util.Collections;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.FixedAdmittance;
import org.jspecify.annotations.Nullable;

/** A Reactor, given by its rating, by R and X, by matrices or by sequence impedances, whichever came last. */
final class ReactorDefinition extends Shunt {
    private enum Basis {
        KVAR,
        OHMS,
        MATRICES,
        SEQUENCES
    }

    private Basis basis = Basis.KVAR;
    private double kvar = 100;
    private double ohms;
    private double reactanceOhms = 1555.009;
    private double millihenries = Double.NaN;
    private double parallelOhms;
    private double[][] ohmMatrix = {};
    private double[][] reactanceMatrix = {};
    private boolean parallel;
    private Complex positive = Complex.ZERO;
    private @Nullable Complex negative;
    private @Nullable Complex zero;
    private double ratingAmps = Double.POSITIVE_INFINITY;

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "kvar" -> kvar = value.number();
            case "r" -> ohms = value.number();
            case "x" -> setReactance(value.number());
            case "z" -> {
                ohms = value.complex().re();
                setReactance(value.complex().im());
            }
            case "lmh" -> millihenries = value.number();
            case "rp" -> parallelOhms = value.number();
            case "rmatrix" -> ohmMatrix = value.symmetricMatrix(phases);
            case "xmatrix" -> reactanceMatrix = value.symmetricMatrix(phases);
            case "parallel" -> parallel = value.isYes();
            case "z1" -> positive = value.complex();
            case "z2" -> negative = value.complex();
            case "z0" -> zero = value.complex();
            case "rcurve", "lcurve" -> throw ScriptFault.unsupported("a curve over frequency");
            case "normamps" -> ratingAmps = ratingAmps(value);
            default -> super.set(property, value, circuit);
        }
        basis = switch (property) {
            case "kvar" -> Basis.KVAR;
            case "x", "z", "lmh" -> Basis.OHMS;
            case "rmatrix", "xmatrix" -> Basis.MATRICES;
            case "z1" -> Basis.SEQUENCES;
            default -> basis;
        };
    }

    private void setReactance(double stated) {
        reactanceOhms = stated;
        millihenries = Double.NaN;
    }

    @Override
    FixedAdmittance build(DssCircuit circuit) {
        double ratio = frequencyRatio(circuit.settings);
        ComplexMatrix siemens =
                switch (basis) {
                    case KVAR -> uncoupled(ratio / siemensOf(kvar));
                    case OHMS ->
                        uncoupled(
                                Double.isNaN(millihenries)
                                        ? reactanceOhms * ratio
                                        : 2e-3 * Math.PI * circuit.settings.hertz() * millihenries);
                    case MATRICES -> connected(ofMatrices(ratio));
                    case SEQUENCES -> connected(ofSequences(ratio));
                };
        return new FixedAdmittance(
                name,
                FixedAdmittance.Kind.REACTOR,
                terminals(),
                Matrices.requireFinite(siemens),
                links(),
                Collections.nCopies(terminalCount(), ratingAmps));
    }

    private ComplexMatrix uncoupled(double reactance) {
        var beside = new Complex(parallelOhms == 0 ? 0 : 1 / parallelOhms, 0);
        return connected(new Complex(ohms, reactance).inverse().plus(beside));
    }

    private ComplexMatrix ofMatrices(double ratio) {
        if (ohmMatrix.length != phases || reactanceMatrix.length != phases) {
            throw new ScriptFault("needs both rmatrix and xmatrix, after phases");
        }
        ComplexMatrix resistive = ComplexMatrix.of(phases, (i, j) -> new Complex(ohmMatrix[i][j], 0));
        ComplexMatrix inductive = ComplexMatrix.of(phases, (i, j) -> new Complex(0, reactanceMatrix[i][j] * ratio));
        return parallel
                ? resistive.inverse().plus(inductive.inverse())
                : resistive.plus(inductive).inverse();
    }

    private ComplexMatrix ofSequences(double ratio) {
        ComplexMatrix stated = Matrices.ofSequences(
                phases,
                zero == null || phases == 1 ? positive : zero,
                positive,
                negative == null || phases == 1 ? positive : negative);
        return Matrices.atFrequency(stated, ratio).inverse();
    }
}
