package org.feedertwin.service.sunspec;

import java.util.stream.Stream;

/**
 * What an inverter or a meter measures at one instant, in its own signs. A figure that it does not give is NaN.
 *
 * @param volts the mean to neutral; a split-phase device's is between its legs
 * @param counterKwh its energy so far, which starts again after {@code counterSpanKwh}
 */
public record DeviceSample(
        double kw, double kvar, double volts, double counterKwh, double counterSpanKwh, double socPct) {
    public static DeviceSample ofInverter(ModelChain chain) throws DeviceException {
        ModelBlock block = chain.read(chain.firstOf(701, 101, 102, 103, 111, 112, 113)
                .orElseThrow(() ->
                        new DeviceException("it has none of the inverter models 701, 101 to 103 and 111 to 113")));
        boolean split = block.model == 701 ? block.get("ACType") == 1 : block.model % 10 == 2;
        Point counter = block.point(block.model == 701 ? "TotWhInj" : "WH");
        return new DeviceSample(
                kw(block),
                block.first("Var", "VAr") / 1000,
                split ? block.first("LLV", "PPVphAB") : block.model == 701 ? block.get("LNV") : meanVolts(block),
                // The counter misses what a battery takes in.
                chain.has(713) ? Double.NaN : block.get(counter) / 1000,
                counter.type().equals("acc32") ? 0x1p32 * block.step(counter) / 1000 : Double.NaN,
                chain.has(713) ? chain.read(713).get("SoC") : Double.NaN);
    }

    public static DeviceSample ofMeter(ModelChain chain) throws DeviceException {
        ModelBlock block = chain.read(chain.firstOf(201, 202, 203)
                .orElseThrow(() -> new DeviceException("it has none of the meter models 201 to 203")));
        double volts = block.get("PhV") > 0 ? block.get("PhV") : meanVolts(block);
        return new DeviceSample(
                kw(block),
                block.get("VAR") / 1000,
                block.model == 202 ? 2 * volts : volts,
                Double.NaN,
                Double.NaN,
                Double.NaN);
    }

    private static double kw(ModelBlock block) throws DeviceException {
        if (!Double.isFinite(block.get("W"))) {
            throw new DeviceException("model " + block.model + " gives no power");
        }
        return block.get("W") / 1000;
    }

    /** Some single-phase devices give zero for the other phases. */
    private static double meanVolts(ModelBlock block) {
        return Stream.of("PhVphA", "PhVphB", "PhVphC")
                .mapToDouble(block::get)
                .filter(volts -> volts > 0)
                .average()
                .orElse(Double.NaN);
    }

    public DeviceSample withSigns(int active, int reactive) {
        return new DeviceSample(active * kw, reactive * kvar, volts, counterKwh, counterSpanKwh, socPct);
    }
}
