package org.feedertwin.network;

/** The voltage models of generators, inverters and storage, as OpenDSS defines them. */
public record GeneratorResponse(Model model, double minPu, double maxPu) implements VoltageResponse {
    public enum Model {
        /** Within the band; outside it, the impedance that gives that power at the nearer edge. */
        CONSTANT_POWER,
        IMPEDANCE,
        /** As constant power, but outside the band the reactive power is that of the rated reactance. */
        FIXED_REACTIVE,
        /** Active power as for constant power, beside the rated reactance. */
        FIXED_REACTANCE,
        /** Constant power, up to the current that it takes at the band's lower edge. */
        CURRENT_LIMITED
    }

    @Override
    public double activeFactor(double voltagePu) {
        if (model == Model.CURRENT_LIMITED) {
            return voltagePu < minPu ? voltagePu / minPu : 1;
        }
        if (model == Model.IMPEDANCE) {
            return voltagePu * voltagePu;
        }
        double edgePu = voltagePu < minPu ? minPu : maxPu;
        return isWithinBand(voltagePu) ? 1 : voltagePu * voltagePu / (edgePu * edgePu);
    }

    @Override
    public double reactiveFactor(double voltagePu) {
        boolean reactance =
                model == Model.FIXED_REACTANCE || (model == Model.FIXED_REACTIVE && !isWithinBand(voltagePu));
        return reactance ? voltagePu * voltagePu : activeFactor(voltagePu);
    }

    @Override
    public boolean jumps() {
        return model == Model.FIXED_REACTIVE;
    }

    private boolean isWithinBand(double voltagePu) {
        return voltagePu >= minPu && voltagePu <= maxPu;
    }
}
