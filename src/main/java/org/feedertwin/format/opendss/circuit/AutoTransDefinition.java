package org.feedertwin.format.opendss.circuit;

import java.util.ArrayList;
import java.util.List;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Node;
import org.feedertwin.network.Transformer;
import org.feedertwin.network.Transformer.Winding;

/**
 * An AutoTrans, as the grounded wye-wye transformer that equals it at its terminals.
 *
 * <p>OpenDSS gives it a series coil S from H to X, a common coil C and perhaps a tertiary T. With H = S + C in turns,
 * Z_sc = Z_hx (H / S)² and X_st = X_hx H C / S² + X_ht H / S − X_xt C / S. Its taps then scale the coils, so those
 * relations are applied at the rated turns, and undone at the tapped ones.
 */
final class AutoTransDefinition extends TransformerDefinition {
    private static final double HIGH_KV = 115;
    private static final String DEFAULT_REACTANCE_PCT = "10";

    private boolean started;

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        if (!started) {
            started = true;
            winding(0).kv = HIGH_KV;
            super.set("xhl", new Value(DEFAULT_REACTANCE_PCT, false), circuit);
        }
        switch (property) {
            case "xhx" -> super.set("xhl", value, circuit);
            case "xxt" -> super.set("xlt", value, circuit);
            case "conn", "conns" ->
                super.set(property, new Value(value.text().replaceAll("(?i)\\bs\\w*", "wye"), value.quoted()), circuit);
            case "xfmrcode" -> throw ScriptFault.unsupported("the xfmrcode of an AutoTrans");
            default -> super.set(property, value, circuit);
        }
        if (property.equals("windings")) {
            winding(0).kv = HIGH_KV;
        }
        winding(0).delta = false;
        winding(1).delta = false;
    }

    @Override
    Transformer build(DssCircuit circuit) {
        Transformer stated = super.build(circuit);
        List<Winding> windings = stated.windings();
        if (windings.size() > 3
                || windings.subList(0, 2).stream()
                        .anyMatch(winding -> winding.terminal().nodes().get(phases) != Node.GROUND)) {
            throw ScriptFault.unsupported("an AutoTrans with an ungrounded neutral, or more than three windings,");
        } else if (circuit.has(Kind.TRANSFORMER, name)) {
            throw new ScriptFault("a transformer is named " + name + " too; rename one of them");
        }
        double common = windings.get(1).coilVolts();
        double series = windings.get(0).coilVolts() - common;
        if (series <= 0) {
            throw new ScriptFault("the kv of its first winding must be above that of its second");
        }
        // C / S, as rated and at the taps.
        double rated = common / series;
        double tapped = rated * windings.get(1).tapPu() / windings.get(0).tapPu();
        Complex hx = pair(stated, 0, 1).times(Math.pow((1 + rated) / (1 + tapped), 2));
        List<Complex> pairs = List.of(hx);
        double[] resistancesPu = {hx.re() / 2, hx.re() / 2};
        if (windings.size() == 3) {
            Complex xt = pair(stated, 1, 2);
            var st = new Complex(
                    pair(stated, 0, 2).re(),
                    (pair(stated, 0, 1).im() * rated + pair(stated, 0, 2).im()) * (1 + rated) - xt.im() * rated);
            Complex ht = st.plus(xt.times(tapped)).times(1 / (1 + tapped)).minus(hx.times(tapped));
            double half = (hx.re() + ht.re() + xt.re()) / 2;
            pairs = List.of(hx, ht, xt);
            resistancesPu = new double[] {half - xt.re(), half - ht.re(), half - hx.re()};
        }
        List<Winding> equal = new ArrayList<>();
        for (Winding each : windings) {
            double tapPu = equal.isEmpty() ? each.tapPu() * (1 + tapped) / (1 + rated) : each.tapPu();
            equal.add(new Winding(
                    each.terminal(),
                    each.coils(),
                    each.coilVolts(),
                    each.kva(),
                    resistancesPu[equal.size()],
                    tapPu,
                    each.ratingAmps()));
        }
        return new Transformer(
                name,
                equal,
                pairs.stream().map(Complex::im).toList(),
                stated.magnetisingPu(),
                stated.groundingSiemens(),
                stated.groundLinks(),
                stated.tapChanger());
    }

    private static Complex pair(Transformer unit, int first, int second) {
        return new Complex(
                unit.windings().get(first).resistancePu()
                        + unit.windings().get(second).resistancePu(),
                unit.reactancesPu().get(first + second - 1));
    }
}
