package org.feedertwin.twin.estimate;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.feedertwin.twin.forecast.Smoothing;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Sample;
import org.feedertwin.twin.intake.Telemetry;

/**
 * What one meter's readings say of the meter itself.
 *
 * @param last a hash of its last reading
 * @param repeats for how many intervals that has stayed the same while the feeder's voltages moved
 * @param exports how often a customer who has nothing to export did so, fading over a day or two
 * @param exportKw the most of that
 */
public record MeterEvidence(String meter, int last, int repeats, double exports, double exportKw) {
    /** A coarse meter on a steady load repeats itself for a while. */
    private static final int STUCK_REPEATS = 8;

    private static final double LEAST_EXPORT_KW = 0.3;
    private static final double OFTEN = 3;
    private static final double KEPT = 0.99;

    public MeterEvidence {
        exports = Smoothing.stored(exports);
    }

    public boolean isStuck() {
        return repeats >= STUCK_REPEATS;
    }

    public boolean exportsUnexplained() {
        return exports >= OFTEN;
    }

    /** For the meters that report a voltage or have exported, in the order of their keys. */
    static List<MeterEvidence> after(
            List<MeterEvidence> before, Telemetry telemetry, Meters meters, Predicate<Meter> mayExport) {
        Map<String, MeterEvidence> known = new TreeMap<>();
        before.stream().filter(each -> meters.named(each.meter) != null).forEach(each -> known.put(each.meter, each));
        long changed = telemetry.samples().entrySet().stream()
                .filter(heard ->
                        known.containsKey(heard.getKey()) && known.get(heard.getKey()).last != hash(heard.getValue()))
                .count();
        boolean moved = 2 * changed >= telemetry.samples().size();
        for (Meter meter : meters.reporting(telemetry)) {
            Sample sample = Objects.requireNonNull(telemetry.of(meter));
            boolean exported = sample.pKw() < -LEAST_EXPORT_KW && !mayExport.test(meter);
            if (exported || sample.vVolts() != null || known.containsKey(meter.key())) {
                MeterEvidence old = known.getOrDefault(meter.key(), new MeterEvidence(meter.key(), 0, 0, 0, 0));
                boolean same = old.last == hash(sample) && sample.pKw() != 0 && sample.vVolts() != null;
                known.put(
                        meter.key(),
                        new MeterEvidence(
                                meter.key(),
                                hash(sample),
                                same ? Math.min(STUCK_REPEATS, old.repeats + (moved ? 1 : 0)) : 0,
                                KEPT * old.exports + (exported ? 1 : 0),
                                exported ? Math.max(old.exportKw, -sample.pKw()) : old.exportKw));
            }
        }
        return List.copyOf(known.values());
    }

    private static int hash(Sample sample) {
        return Objects.hash(sample.pKw(), sample.qKvar(), sample.vVolts());
    }
}
