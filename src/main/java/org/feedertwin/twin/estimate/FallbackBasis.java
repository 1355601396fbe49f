package org.feedertwin.twin.estimate;

import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Lever;
import org.feedertwin.twin.forecast.Consumption;
import org.feedertwin.twin.forecast.DemandMemory;

/**
 * What the fallbacks were designed for. It follows the calibration only in steps, so they are seldom designed again,
 * and a restarted twin designs the very same ones.
 *
 * @param source the most that the source has lately stood above its model
 * @param usualLoad the loads' mean as a share of their stated power, and {@code peakLoad} the most that they have drawn
 * @param biases of the meters, where some device follows curves
 */
public record FallbackBasis(
        double source, double impedance, double usualLoad, double peakLoad, List<Calibration.Bias> biases) {

    public static final FallbackBasis NONE = new FallbackBasis(0, 0, 0.5, 1, List.of());

    private static final double SOURCE_GRAIN = 0.0025;
    private static final double IMPEDANCE_GRAIN = 0.05;
    private static final double SENSOR_GRAIN = 0.0015;

    /** The loads may be off by this factor. */
    private static final double LOAD_GRAIN = 1.5;

    public FallbackBasis {
        biases = List.copyOf(biases);
    }

    /** This one, unless what has since been learnt is a grain away from it. */
    FallbackBasis after(Feeder feeder, Calibration calibration, DemandMemory demand, Consumption drawn) {
        boolean curves = feeder.devices().stream().anyMatch(device -> device.accepts(Lever.CURVES));
        int loads = feeder.network().loads().size();
        double statedKw = feeder.network().loads().stream()
                .mapToDouble(load -> Math.abs(load.kw()))
                .sum();
        double share = statedKw == 0
                ? 0
                : drawn.draws().stream()
                                .limit(loads)
                                .mapToDouble(draw -> Math.abs(draw.kw()))
                                .sum()
                        / statedKw;
        double usual = share / demand.level();
        var now = new FallbackBasis(
                Math.max(0, calibration.highestSource()),
                calibration.impedance(),
                usual,
                Math.max(peakLoad, share),
                curves ? calibration.biases() : List.of());
        boolean same = Math.abs(now.source - source) < SOURCE_GRAIN / 2
                && Math.abs(now.impedance - impedance) < IMPEDANCE_GRAIN
                && (!(curves || feeder.devices().stream().anyMatch(Device::draws)) || share < LOAD_GRAIN * peakLoad)
                && usual <= LOAD_GRAIN * usualLoad
                && usualLoad <= LOAD_GRAIN * usual
                && now.biases.size() == biases.size()
                && IntStream.range(0, biases.size()).allMatch(k -> isNear(biases.get(k), now.biases.get(k)));
        return same ? this : now;
    }

    private static boolean isNear(Calibration.Bias used, Calibration.Bias now) {
        return used.meter().equals(now.meter())
                && Math.abs(now.mean() - used.mean()) < SENSOR_GRAIN + used.doubt()
                && used.doubt() - now.doubt() < SENSOR_GRAIN / 3;
    }
}
