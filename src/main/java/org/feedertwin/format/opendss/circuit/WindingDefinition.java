package org.feedertwin.format.opendss.circuit;

import org.feedertwin.format.opendss.syntax.Value;

/** One winding of a Transformer or an XfmrCode. */
final class WindingDefinition {
    boolean delta;
    double kv = 12.47;
    double kva = 1000;
    double tapPu = 1;
    double resistancePu = 0.002;

    /** Negative where the neutral has no impedance to ground. */
    double neutralOhms = -1;

    double neutralReactanceOhms;
    double minTapPu = 0.9;
    double maxTapPu = 1.1;
    int tapSteps = 32;

    void set(String property, Value value) {
        switch (property) {
            case "conn", "conns" -> delta = value.isDelta();
            case "kv", "kvs" -> kv = value.positive();
            case "kva", "kvas" -> kva = value.positive();
            case "tap", "taps" -> tapPu = value.positive();
            case "%r", "%rs" -> resistancePu = value.number() / 100;
            case "rneut" -> neutralOhms = value.number();
            case "xneut" -> neutralReactanceOhms = value.number();
            case "mintap" -> minTapPu = value.notNegative();
            case "maxtap" -> maxTapPu = value.positive();
            case "numtaps" -> tapSteps = value.integer(0, 1_000_000);
            default -> throw new IllegalArgumentException(property);
        }
    }

    WindingDefinition copy() {
        var copy = new WindingDefinition();
        copy.delta = delta;
        copy.kv = kv;
        copy.kva = kva;
        copy.tapPu = tapPu;
        copy.resistancePu = resistancePu;
        copy.neutralOhms = neutralOhms;
        copy.neutralReactanceOhms = neutralReactanceOhms;
        copy.minTapPu = minTapPu;
        copy.maxTapPu = maxTapPu;
        copy.tapSteps = tapSteps;
        return copy;
    }
}
