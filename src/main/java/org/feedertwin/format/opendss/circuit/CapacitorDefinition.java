package org.feedertwin.format.opendss.circuit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.Capacitor;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Node;
import org.feedertwin.network.Terminal;
import org.jspecify.annotations.Nullable;

/** A Capacitor. An array has a value for each step; steps past its end take its first. */
final class CapacitorDefinition extends Shunt {
    private static final int MAX_STEPS = 100;
    private static final double FILTER_X_OVER_R = 1000;

    private List<Boolean> steps = List.of(true);
    private double[] kvar = {1200};
    private double @Nullable [] microfarads;
    private double @Nullable [][] microfaradMatrix;
    private double[] ohms = {0};
    private double[] reactanceOhms = {0};
    private double[] tunedHarmonic = {0};

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "kvar" -> {
                kvar = perStep(property, value, circuit);
                microfarads = null;
                microfaradMatrix = null;
                if (Arrays.stream(kvar).distinct().count() > 1) {
                    circuit.note(
                            "unequal steps",
                            qualifiedName()
                                    + " has unequal steps, as written; OpenDSS gives each the first one's size");
                }
            }
            case "cuf" -> {
                microfarads = perStep(property, value, circuit);
                microfaradMatrix = null;
            }
            case "cmatrix" -> microfaradMatrix = value.symmetricMatrix(phases);
            case "r" -> ohms = perStep(property, value, circuit);
            case "xl" -> {
                reactanceOhms = perStep(property, value, circuit);
                tunedHarmonic = new double[1];
            }
            case "harm" -> tunedHarmonic = perStep(property, value, circuit);
            case "numsteps" -> setStepCount(value.integer(1, MAX_STEPS));
            case "states" -> {
                double[] states = Arrays.copyOf(perStep(property, value, circuit), steps.size());
                steps = Arrays.stream(states).mapToObj(state -> state == 1).toList();
            }
            default -> super.set(property, value, circuit);
        }
    }

    private double[] perStep(String property, Value value, DssCircuit circuit) {
        double[] values = value.quoted() ? value.numbersOrExpression() : new double[] {value.number()};
        if (values.length > steps.size()) {
            circuit.note(
                    "capacitor steps",
                    qualifiedName() + ": as in OpenDSS, " + property + " takes only " + steps.size()
                            + " of its values; numsteps must come first");
        }
        return Arrays.copyOf(values, Math.max(1, Math.min(values.length, steps.size())));
    }

    /** A bank of one step is divided into equal ones. */
    private void setStepCount(int count) {
        if (steps.size() == 1 && microfarads == null && microfaradMatrix == null) {
            kvar = new double[] {kvar[0] / count};
            ohms = new double[] {ohms[0] * count};
            reactanceOhms = new double[] {reactanceOhms[0] * count};
        }
        if (count != steps.size()) {
            steps = Collections.nCopies(count, true);
        }
    }

    /** Opening the whole bank is switching its steps out, so that a control can close it again. */
    @Override
    void setOpen(int terminal, int conductor, boolean opened) {
        if (terminal == 0 && conductor < 0) {
            switchSteps(Collections.nCopies(steps.size(), !opened));
        } else {
            super.setOpen(terminal, conductor, opened);
        }
    }

    void switchSteps(List<Boolean> switchedIn) {
        steps = switchedIn;
        changed();
    }

    double totalKvar(Settings settings) {
        double siemens = IntStream.range(0, steps.size())
                .mapToDouble(step -> baseSiemens(step, settings))
                .sum();
        return siemens / siemensOf(1);
    }

    int stepCount() {
        return steps.size();
    }

    @Override
    Capacitor build(DssCircuit circuit) {
        List<Terminal> terminals = terminals();
        boolean grounded = !delta
                && terminals.get(1).open().isEmpty()
                && terminals.get(1).nodes().stream().allMatch(node -> node == Node.GROUND);
        List<ComplexMatrix> siemens = new ArrayList<>();
        for (int step = 0; step < steps.size(); step++) {
            ComplexMatrix whole = Matrices.requireFinite(stepSiemens(step, circuit.settings));
            siemens.add(grounded ? ComplexMatrix.of(phases, whole::get) : whole);
        }
        // A grounded bank has no links, because it is not what grounds a system.
        return grounded
                ? new Capacitor(name, terminals.subList(0, 1), siemens, steps, List.of())
                : new Capacitor(name, terminals, siemens, steps, links());
    }

    private double baseSiemens(int step, Settings settings) {
        return microfarads == null
                ? siemensOf(at(kvar, step))
                : 2e-6 * Math.PI * baseHertz(settings) * at(microfarads, step);
    }

    private ComplexMatrix stepSiemens(int step, Settings settings) {
        double ratio = frequencyRatio(settings);
        double harmonic = at(tunedHarmonic, step);
        double reactance =
                harmonic == 0 ? at(reactanceOhms, step) : 1 / baseSiemens(step, settings) / harmonic / harmonic;
        var filter = new Complex(
                at(ohms, step) == 0 ? Math.abs(reactance) / FILTER_X_OVER_R : at(ohms, step), reactance * ratio);
        double[][] matrix = microfaradMatrix;
        if (matrix != null) {
            if (matrix.length != phases) {
                throw new ScriptFault("phases must come before cmatrix");
            }
            ComplexMatrix bare = ComplexMatrix.of(
                    phases, (i, j) -> new Complex(0, 2e-6 * Math.PI * settings.hertz() * matrix[i][j]));
            return connected(
                    filter.absSquared() == 0
                            ? bare
                            : bare.inverse()
                                    .plus(ComplexMatrix.diagonal(phases, filter))
                                    .inverse());
        }
        // The filter stands in each lead, so a delta's branch sees it once for each conductor.
        var bare = new Complex(0, baseSiemens(step, settings) * ratio);
        return connected(bare.over(Complex.ONE.plus(bare.times(filter).times(delta ? conductors() : 1))));
    }

    private static double at(double[] values, int step) {
        return values[step < values.length ? step : 0];
    }
}
