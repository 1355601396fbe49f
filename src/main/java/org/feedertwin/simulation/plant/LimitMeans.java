package org.feedertwin.simulation.plant;

import java.util.List;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.VoltagePoint;
import org.jspecify.annotations.Nullable;

/** The mean of every voltage and current that has a limit, over the steps of an interval or of a judged window. */
final class LimitMeans {

    /** One step's voltages in per unit and currents as shares of their ratings; none if it has no steady state. */
    static final class Sample {
        private final @Nullable FlowResult flow;
        private final double[] sizes;
        private final double lossKw;
        private final double sourceKw;

        Sample(@Nullable FlowResult flow) {
            this.flow = flow;
            sizes = flow == null ? new double[0] : flow.sizes();
            lossKw = flow == null ? 0 : flow.lossKw();
            sourceKw = flow == null ? 0 : flow.sourceKw();
        }
    }

    private final PowerFlow network;
    private final double[] voltagesPu;
    private final double[] loadings;
    private double lossKw;
    private double sourceKw;
    private double highestStepPu;
    private double total;
    private boolean diverged;

    LimitMeans(PowerFlow network) {
        this.network = network;
        voltagesPu = new double[network.voltagePoints().size()];
        loadings = new double[network.ratingPoints().size()];
    }

    void add(Sample sample, double weight) {
        if (sample.flow == null) {
            diverged = true;
            return;
        }
        total += weight;
        double share = weight / total;
        for (int k = 0; k < voltagesPu.length; k++) {
            voltagesPu[k] += share * (sample.sizes[k] - voltagesPu[k]);
            highestStepPu = sample.sizes[k] > highestStepPu ? sample.sizes[k] : highestStepPu;
        }
        for (int k = 0; k < loadings.length; k++) {
            loadings[k] += share * (sample.sizes[voltagesPu.length + k] - loadings[k]);
        }
        lossKw += share * (sample.lossKw - lossKw);
        sourceKw += share * (sample.sourceKw - sourceKw);
    }

    /** Null if any step diverged. */
    IntervalResult.@Nullable State state() {
        if (diverged) {
            return null;
        }
        double lowestPu = Double.POSITIVE_INFINITY;
        double highestPu = 0;
        double excessPu = Double.NEGATIVE_INFINITY;
        VoltagePoint worst = null;
        for (VoltagePoint point : network.voltagePoints()) {
            double pu = voltagesPu[point.id()];
            lowestPu = Math.min(lowestPu, pu);
            highestPu = Math.max(highestPu, pu);
            double beyondPu = Math.max(pu - point.maxPu(), point.minPu() - pu);
            if (beyondPu > excessPu) {
                excessPu = beyondPu;
                worst = point;
            }
        }
        int heaviest = 0;
        for (int k = 1; k < loadings.length; k++) {
            heaviest = loadings[k] > loadings[heaviest] ? k : heaviest;
        }
        boolean rated = loadings.length > 0;
        return new IntervalResult.State(
                worst == null ? 1 : lowestPu,
                worst == null ? 1 : highestPu,
                worst == null ? 0 : excessPu,
                worst == null ? "" : worst.name(),
                rated ? loadings[heaviest] : 0,
                lossKw,
                sourceKw,
                rated ? network.ratingPoints().get(heaviest).element() : "",
                worst == null ? 1 : highestStepPu);
    }

    /** @param points those of each load's bus and phases */
    List<IntervalResult.CustomerVoltage> customers(List<List<VoltagePoint>> points) {
        return diverged ? List.of() : points.stream().map(this::customer).toList();
    }

    private IntervalResult.CustomerVoltage customer(List<VoltagePoint> points) {
        double lowestPu = Double.POSITIVE_INFINITY;
        double highestPu = Double.NEGATIVE_INFINITY;
        boolean outside = false;
        for (VoltagePoint point : points) {
            double pu = voltagesPu[point.id()];
            lowestPu = Math.min(lowestPu, pu);
            highestPu = Math.max(highestPu, pu);
            outside |= Math.max(pu - point.maxPu(), point.minPu() - pu) > IntervalResult.VOLTAGE_TOLERANCE_PU;
        }
        return new IntervalResult.CustomerVoltage(lowestPu, highestPu, outside);
    }
}
