package org.feedertwin.format.opendss.circuit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Element.Link;
import org.feedertwin.network.Node;
import org.feedertwin.network.TapChanger;
import org.feedertwin.network.Terminal;
import org.feedertwin.network.Transformer;
import org.feedertwin.network.Transformer.Coil;
import org.feedertwin.network.Transformer.Winding;
import org.jspecify.annotations.Nullable;

/** A Transformer or an XfmrCode. Each winding's terminal has a conductor for each phase, and one for the neutral. */
sealed class TransformerDefinition extends Passive permits AutoTransDefinition {
    private static final int MAX_WINDINGS = 16;
    private static final int MAX_PHASES = 12;
    private static final double[] DEFAULT_REACTANCES_PU = {0.07, 0.35, 0.30};
    private static final double NEW_WINDING_REACTANCE_PU = 0.30;

    private List<WindingDefinition> windings = List.of(new WindingDefinition(), new WindingDefinition());
    private int active;

    /** In the order 1-2, 1-3, ..., 2-3, ...; replaced, never changed. */
    private double[] reactancesPu = {DEFAULT_REACTANCES_PU[0]};

    /** As in OpenDSS, xhl, xht and xlt stand apart, and are copied to the windings that there are when a command that states one ends. */
    private double[] namedPu = DEFAULT_REACTANCES_PU;

    private boolean namedChanged;

    /** Whether a winding was added, and no reactance has been stated since. */
    private boolean reactancesAssumed;

    private double noLoadLossPu;
    private double magnetisingPu;
    private double antiFloatPu = 1e-6;
    private boolean highSideLeads;
    private boolean constantXOverR;
    private boolean kvaStated;
    private double normalKva = Double.NaN;
    private int tappedWinding = 1;
    private @Nullable String regulator;

    @Override
    int terminalCount() {
        return windings.size();
    }

    @Override
    int conductors() {
        return phases + 1;
    }

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "phases" -> phases = value.integer(1, MAX_PHASES);
            case "windings" -> setWindings(value.integer(2, MAX_WINDINGS));
            case "wdg" -> active = value.integer(1, windings.size()) - 1;
            case "bus" -> setBus(active, value);
            case "kva" -> setKva(value);
            case "conn", "kv", "tap", "%r", "rneut", "xneut", "mintap", "maxtap", "numtaps" ->
                windings.get(active).set(property, value);
            case "buses", "conns", "kvs", "kvas", "taps", "%rs" -> setEach(property, value.items(), circuit);
            case "xhl", "x12" -> setReactance(0, value, circuit);
            case "xht", "x13" -> setReactance(1, value, circuit);
            case "xlt", "x23" -> setReactance(2, value, circuit);
            case "xscarray" -> {
                reactancesPu = Arrays.stream(value.numbers()).map(x -> x / 100).toArray();
                reactancesAssumed = false;
            }
            case "%loadloss" -> {
                windings.get(0).resistancePu = value.number() / 200;
                windings.get(1).resistancePu = value.number() / 200;
            }
            case "%noloadloss" -> noLoadLossPu = value.number() / 100;
            case "%imag" -> magnetisingPu = value.number() / 100;
            case "ppm_antifloat" -> antiFloatPu = value.number() / 1e6;
            case "normhkva" -> normalKva = value.number();
            case "leadlag" -> highSideLeads = value.choice("lag", "ansi", "lead", "euro") > 1;
            case "xrconst" -> constantXOverR = value.isYes();
            case "xfmrcode" -> useCode((TransformerDefinition) circuit.find(Kind.XFMRCODE, value.word()));
            default -> {}
        }
    }

    /** As in OpenDSS, this starts every winding afresh. */
    private void setWindings(int count) {
        windings = new ArrayList<>();
        for (int w = 0; w < count; w++) {
            windings.add(new WindingDefinition());
        }
        active = Math.min(active, count - 1);
        kvaStated = false;
        double[] before = reactancesPu;
        reactancesPu = IntStream.range(0, count * (count - 1) / 2)
                .mapToDouble(k -> k < before.length ? before[k] : NEW_WINDING_REACTANCE_PU)
                .toArray();
        reactancesAssumed |= reactancesPu.length > before.length;
    }

    @Override
    void finishEdit(DssCircuit circuit) {
        if (namedChanged && windings.size() <= namedPu.length) {
            reactancesPu = Arrays.copyOf(namedPu, windings.size() == 2 ? 1 : namedPu.length);
            reactancesAssumed = false;
        }
        namedChanged = false;
        super.finishEdit(circuit);
    }

    /** The first winding's rating becomes every winding's, and two windings always have the same. */
    private void setKva(Value value) {
        for (int w = 0; w < windings.size(); w++) {
            if (w == active || active == 0 || windings.size() == 2) {
                windings.get(w).set("kva", value);
            }
        }
        kvaStated = true;
        normalKva = active == 0 ? Double.NaN : normalKva;
    }

    private void setEach(String property, List<Value> values, DssCircuit circuit) {
        if (values.size() > windings.size()) {
            circuit.note(
                    "windings",
                    qualifiedName() + " has " + windings.size() + " windings, so the rest of " + property
                            + " is not used");
        }
        for (int w = 0; w < Math.min(values.size(), windings.size()); w++) {
            if (property.equals("buses")) {
                setBus(w, values.get(w));
            } else {
                windings.get(w).set(property, values.get(w));
            }
        }
        active = windings.size() - 1;
        if (property.equals("kvas")) {
            kvaStated = true;
            normalKva = Double.NaN;
        }
    }

    private void setReactance(int pair, Value percent, DssCircuit circuit) {
        double pu = percent.number() / 100;
        if (pu == 0 && (pair == 0 || windings.size() > 2)) {
            circuit.note("zero reactance", qualifiedName() + ": as in OpenDSS, a reactance of zero means the default");
        }
        namedPu = namedPu.clone();
        namedPu[pair] = pu == 0 ? DEFAULT_REACTANCES_PU[pair] : pu;
        namedChanged = true;
    }

    private void useCode(TransformerDefinition code) {
        phases = code.phases;
        windings = code.windings.stream().map(WindingDefinition::copy).toList();
        active = Math.min(active, windings.size() - 1);
        reactancesPu = code.reactancesPu;
        namedPu = code.namedPu;
        reactancesAssumed = code.reactancesAssumed;
        noLoadLossPu = code.noLoadLossPu;
        magnetisingPu = code.magnetisingPu;
        antiFloatPu = code.antiFloatPu;
        kvaStated = code.kvaStated;
        normalKva = code.normalKva;
    }

    @Override
    void detach(Definition replaced, DssCircuit circuit) {
        super.detach(replaced, circuit);
        var old = (TransformerDefinition) replaced;
        if (magnetisingPu != old.magnetisingPu || highSideLeads != old.highSideLeads) {
            circuit.note("like", qualifiedName() + ": as in OpenDSS, like= copies neither %imag nor leadlag");
        }
        windings = windings.stream().map(WindingDefinition::copy).toList();
        active = Math.min(old.active, windings.size() - 1);
        magnetisingPu = old.magnetisingPu;
        highSideLeads = old.highSideLeads;
        antiFloatPu = old.antiFloatPu;
        regulator = old.regulator;
    }

    WindingDefinition winding(int index) {
        if (index >= windings.size()) {
            throw new ScriptFault(qualifiedName() + " has no winding " + (index + 1));
        }
        return windings.get(index);
    }

    void moveTap(int winding, double tapPu) {
        if (winding(winding).tapPu != tapPu) {
            winding(winding).tapPu = tapPu;
            changed();
        }
    }

    /** Says which winding is tapped, and by which control. */
    void regulateBy(String control, int winding) {
        if (!control.equals(regulator) || winding != tappedWinding) {
            regulator = control;
            tappedWinding = winding;
            changed();
        }
    }

    TapChanger tapChanger(int index) {
        WindingDefinition tapped = winding(index);
        return new TapChanger(index, tapped.minTapPu, tapped.maxTapPu, tapped.tapSteps, regulator);
    }

    @Override
    Transformer build(DssCircuit circuit) {
        int count = windings.size();
        int pairs = count * (count - 1) / 2;
        if (reactancesPu.length < pairs) {
            throw new ScriptFault(count + " windings need " + pairs + " reactances in xscarray");
        }
        if (reactancesAssumed && count > 2) {
            circuit.notes.add(
                    "assumed reactance",
                    where,
                    qualifiedName() + ": as in OpenDSS, its added windings have reactances of 30 %; state "
                            + (count == 3 ? "xht and xlt" : "xscarray") + " with windings= or after it");
        }
        double ratio = frequencyRatio(circuit.settings);
        List<Winding> built = new ArrayList<>(count);
        Complex[] toGround = new Complex[count * conductors()];
        List<Link> groundLinks = new ArrayList<>(0);
        for (int w = 0; w < count; w++) {
            built.add(buildWinding(w, constantXOverR ? ratio : 1));
            ground(w, built.get(w), ratio, toGround, groundLinks);
        }
        List<Double> reactances = new ArrayList<>(pairs);
        for (int k = 0; k < pairs; k++) {
            reactances.add(reactancesPu[k] * ratio);
        }
        var unit = new Transformer(
                name,
                built,
                reactances,
                new Complex(noLoadLossPu, -magnetisingPu / ratio),
                Matrices.requireFinite(
                        ComplexMatrix.of(toGround.length, (i, j) -> i == j ? toGround[i] : Complex.ZERO)),
                groundLinks,
                tapChanger(tappedWinding));
        Matrices.requireFinite(unit.oneVoltAdmittance());
        return unit;
    }

    private Winding buildWinding(int index, double resistanceFactor) {
        WindingDefinition winding = windings.get(index);
        List<Coil> coils = new ArrayList<>(phases);
        int around = Math.max(3, phases);
        for (int k = 0; k < phases; k++) {
            coils.add(new Coil(k, winding.delta && phases > 1 ? (k + deltaDirection() + around) % around : phases));
        }
        Terminal terminal = terminal(index);
        if (winding.delta && phases > 2) {
            List<Integer> nodes = new ArrayList<>(terminal.nodes());
            nodes.set(phases, Node.GROUND);
            terminal = new Terminal(terminal.bus(), nodes, terminal.open());
        }
        double volts = phaseVolts(winding.kv, winding.delta);
        double kva = normalKva > 0 ? winding.kva * normalKva / windings.get(0).kva : winding.kva;
        double amps = 1000 * kva / phases / volts * (winding.delta && phases > 1 ? Math.sqrt(3) : 1);
        return new Winding(
                terminal,
                coils,
                volts,
                winding.kva,
                winding.resistancePu * resistanceFactor,
                winding.tapPu,
                kvaStated || normalKva > 0 ? amps : Double.POSITIVE_INFINITY);
    }

    /** Which neighbour a delta's coil runs to, so that the low side lags the high side unless told to lead. */
    private int deltaDirection() {
        WindingDefinition first = windings.get(0);
        WindingDefinition second = windings.get(1);
        if (first.delta == second.delta) {
            return 1;
        }
        return (first.kv >= second.kv ? first : second).delta == highSideLeads ? 1 : -1;
    }

    /** OpenDSS keeps a winding from floating by a tiny reactance at each end of each coil, and at a free neutral. */
    private void ground(int index, Winding built, double ratio, Complex[] toGround, List<Link> groundLinks) {
        WindingDefinition winding = windings.get(index);
        int first = index * conductors();
        int neutral = first + phases;
        var tiny = new Complex(0, -antiFloatPu * 500 * windings.get(0).kva / phases / Math.pow(built.coilVolts(), 2));
        Arrays.fill(toGround, first, neutral + 1, Complex.ZERO);
        for (Coil coil : built.coils()) {
            toGround[first + coil.from()] = toGround[first + coil.from()].plus(tiny);
            toGround[first + coil.to()] = toGround[first + coil.to()].plus(tiny);
        }
        if (!winding.delta && winding.neutralOhms >= 0) {
            toGround[neutral] =
                    toGround[neutral].plus(groundingSiemens(winding.neutralOhms, winding.neutralReactanceOhms * ratio));
            groundLinks.add(new Link(neutral, Link.TO_GROUND, Link.NO_CORE));
        } else if (!winding.delta) {
            toGround[neutral] = toGround[neutral].plus(tiny);
        }
    }
}
