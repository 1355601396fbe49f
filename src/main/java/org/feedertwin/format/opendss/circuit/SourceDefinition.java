package org.feedertwin.format.opendss.circuit;

import java.util.ArrayList;
import java.util.List;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Node;
import org.feedertwin.network.Source;
import org.feedertwin.network.Terminal;
import org.jspecify.annotations.Nullable;

/** A Vsource. Its impedance is given by short-circuit powers, by currents, or in ohms, whichever came last. */
final class SourceDefinition extends Wired {
    private enum Basis {
        MVA,
        AMPS,
        OHMS
    }

    double kv = 115;
    private double pu = 1;
    private double degrees;
    private double hertz = Double.NaN;
    private int rotation = -1;
    private Basis basis = Basis.MVA;
    private double threePhaseMva = 2000;
    private double onePhaseMva = 2100;
    private double threePhaseAmps = 10_041;
    private double onePhaseAmps = 10_543;
    private double positiveXOverR = 4;
    private double zeroXOverR = 3;
    private double baseMva = 100;
    private Complex positive = Complex.ZERO;
    private Complex zero = Complex.ZERO;
    private @Nullable Complex negative;
    private boolean zeroStated;
    private @Nullable Complex positivePu;
    private @Nullable Complex zeroPu;
    private @Nullable Complex negativePu;
    private boolean ideal;
    private Complex idealPu = new Complex(1e-6, 1e-3);

    SourceDefinition() {
        reconcile();
    }

    @Override
    int terminalCount() {
        return 2;
    }

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "bus1" -> setBus(0, value);
            case "bus2" -> setBus(1, value);
            case "basekv" -> kv = value.positive();
            case "pu" -> pu = value.notNegative();
            case "angle" -> degrees = value.number();
            case "frequency" -> hertz = value.positive();
            case "phases" -> phases = value.integer(1, MAX_CONDUCTORS);
            case "sequence" -> rotation = value.choice("positive", "zero", "negative") - 1;
            case "x1r1" -> positiveXOverR = value.positive();
            case "x0r0" -> zeroXOverR = value.notNegative();
            case "basemva" -> baseMva = value.positive();
            case "model" -> ideal = value.choice("thevenin", "ideal") == 1;
            case "puzideal" -> idealPu = value.complex();
            case "mvasc3", "mvasc1", "isc3", "isc1" -> setShortCircuit(property, value.positive());
            case "r1", "x1", "r0", "x0", "z1", "z0", "z2", "puz1", "puz0", "puz2" -> setImpedance(property, value);
            case "yearly", "daily", "duty" ->
                circuit.note(
                        "source shape", "the shape of " + qualifiedName() + " is skipped: its voltage is constant");
            default -> {}
        }
    }

    private void setShortCircuit(String property, double level) {
        switch (property) {
            case "mvasc3" -> threePhaseMva = level;
            case "mvasc1" -> onePhaseMva = level;
            case "isc3" -> threePhaseAmps = level;
            default -> onePhaseAmps = level;
        }
        basis = property.startsWith("mva") ? Basis.MVA : Basis.AMPS;
    }

    private void setImpedance(String property, Value value) {
        switch (property) {
            case "r1" -> positive = new Complex(value.number(), positive.im());
            case "x1" -> positive = new Complex(positive.re(), value.number());
            case "r0" -> zero = new Complex(value.number(), zero.im());
            case "x0" -> zero = new Complex(zero.re(), value.number());
            case "z1" -> {
                positive = value.complex();
                zero = zeroStated ? zero : positive;
            }
            case "z0" -> {
                zero = value.complex();
                zeroStated = true;
            }
            case "z2" -> negative = value.complex();
            case "puz1" -> positivePu = value.complex();
            case "puz0" -> zeroPu = value.complex();
            default -> negativePu = value.complex();
        }
        basis = Basis.OHMS;
    }

    @Override
    void finishEdit(DssCircuit circuit) {
        reconcile();
    }

    /** Makes the three forms agree, since a later edit may change one value of another form. */
    private void reconcile() {
        double mvaPerAmp = Math.sqrt(3) * kv / 1000;
        double onePhaseMvaPerAmp = phases == 1 ? kv / 1000 : mvaPerAmp;
        if (basis == Basis.OHMS) {
            if (positivePu != null) {
                positive = positivePu.times(baseOhms());
                zero = (zeroPu == null ? positivePu : zeroPu).times(baseOhms());
                negative = negativePu == null ? null : negativePu.times(baseOhms());
            }
            if (phases == 1) {
                zero = positive;
                negative = null;
            }
            threePhaseMva = kv * kv / positive.abs();
            onePhaseMva = 3 * kv * kv / positive.times(2).plus(zero).abs();
        } else {
            if (basis == Basis.AMPS) {
                threePhaseMva = threePhaseAmps * mvaPerAmp;
                onePhaseMva = onePhaseAmps * onePhaseMvaPerAmp;
            }
            impedancesFromShortCircuits();
        }
        threePhaseAmps = threePhaseMva / mvaPerAmp;
        onePhaseAmps = onePhaseMva / onePhaseMvaPerAmp;
    }

    /** Z0 has its X/R ratio, and the size at which |2 Z1 + Z0| gives the single-phase fault. */
    private void impedancesFromShortCircuits() {
        positive = Complex.polar(kv * kv / threePhaseMva, Math.atan(positiveXOverR));
        negative = null;
        double a = 1 + zeroXOverR * zeroXOverR;
        double halfB = 2 * (positive.re() + positive.im() * zeroXOverR);
        double c = 4 * positive.absSquared() - Math.pow(3 * kv * kv / onePhaseMva, 2);
        zero = new Complex(1, zeroXOverR).times((Math.sqrt(halfB * halfB - a * c) - halfB) / a);
    }

    private double baseOhms() {
        return kv * kv / baseMva;
    }

    /** The rated voltage from a phase to the neutral point. */
    double phaseVolts() {
        return 1000 * kv / (phases == 1 ? 1 : 2 * Math.sin(Math.PI / phases));
    }

    Source build(DssCircuit circuit) {
        Settings settings = circuit.settings;
        if (Math.abs(hertz - settings.hertz()) > 1e-3) {
            throw new ScriptFault("its frequency is " + hertz + " Hz and the circuit's is " + settings.hertz()
                    + " Hz; put 'Set DefaultBaseFrequency' before 'New Circuit'");
        }
        if (!openConductors(0).isEmpty() || !openConductors(1).isEmpty()) {
            throw ScriptFault.unsupported("a source with an open conductor");
        }
        List<Complex> emf = new ArrayList<>();
        for (int k = 0; k < phases; k++) {
            emf.add(Complex.polar(pu * phaseVolts(), Math.toRadians(degrees + rotation * k * 360.0 / phases)));
        }
        Terminal back = secondTerminalOrGround();
        boolean grounded = back.nodes().stream().allMatch(node -> node == Node.GROUND);
        ComplexMatrix ohms = ohms(frequencyRatio(settings));
        if (!grounded || !ohms.isZero()) {
            Matrices.requireInvertible(ohms);
        }
        return new Source(name, terminal(0), grounded ? null : back, emf, ohms);
    }

    private ComplexMatrix ohms(double frequencyRatio) {
        if (ideal) {
            return ComplexMatrix.diagonal(phases, idealPu.times(baseOhms()));
        }
        if (Double.isNaN(zero.re())) {
            throw new ScriptFault("no impedance gives a single-phase fault level so far above the three-phase one;"
                    + " state both MVAsc3 and MVAsc1, or both Isc3 and Isc1");
        }
        ComplexMatrix stated = Matrices.ofSequences(phases, zero, positive, negative == null ? positive : negative);
        return Matrices.atFrequency(stated, frequencyRatio);
    }
}
