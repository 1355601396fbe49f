package org.feedertwin.twin.intake;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.feedertwin.network.Capability;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.twin.message.Reading;
import org.feedertwin.twin.message.Refusal;
import org.feedertwin.twin.message.Refusal.Reason;
import org.jspecify.annotations.Nullable;

/** Tells the readings that no working meter could have made. */
final class Plausibility {
    /** No single customer draws more through one conductor, unless the network file says so. */
    private static final double MOST_AMPS = 1000;

    private static final double MOST_BRANCH_AMPS = 20_000;

    private static final double MOST_TIMES_STATED = 20;

    /** Arrays are often larger than their inverters. */
    private static final double OVERSIZE = 2;

    private static final double MOST_TIMES_BASE_VOLTS = 3;
    private static final int MINUTES_A_DAY = 1440;

    private final Feeder feeder;

    Plausibility(Feeder feeder) {
        this.feeder = feeder;
    }

    @Nullable
    Refusal check(Meter meter, Reading.Power reading) {
        for (Range range : ranges(meter, reading)) {
            Double value = range.value();
            if (value != null && !Double.isFinite(value)) {
                return new Refusal(
                        reading, Reason.NOT_FINITE, range.field() + " is " + value + ", not a finite number");
            }
            if (value != null && (value < range.least() || value > range.most())) {
                return new Refusal(
                        reading,
                        Reason.IMPOSSIBLE_VALUE,
                        String.format(
                                Locale.ROOT,
                                "%s is %s, but for %s it must be from %.2f to %.2f",
                                range.field(),
                                value,
                                meter.key(),
                                range.least(),
                                range.most()));
            }
        }
        return null;
    }

    private record Range(String field, @Nullable Double value, double least, double most) {}

    private List<Range> ranges(Meter meter, Reading.Power reading) {
        List<Range> ranges = new ArrayList<>();
        ranges.add(new Range("minutes", reading.minutes(), 1 / 61.0, MINUTES_A_DAY));
        Capability most = meter.kind() == Meter.Kind.DEVICE
                ? feeder.devices().get(meter.index()).resource().plausibleOutput()
                : eitherWay(mostKva(meter));
        ranges.add(new Range("p_kw", reading.pKw(), most.leastKw(), most.mostKw()));
        ranges.add(new Range("q_kvar", reading.qKvar(), -most.kvar(), most.kvar()));
        ranges.add(new Range("available_kw", reading.availableKw(), most.leastKw(), most.kva() * OVERSIZE));
        reading.pPhaseKw().forEach(kw -> ranges.add(new Range("p_phase_kw", kw, most.leastKw(), most.mostKw())));
        // A charge that is merely impossible raises an alarm instead, and the reading's power is still of use.
        ranges.add(new Range("soc_pct", reading.socPct(), -Double.MAX_VALUE, Double.MAX_VALUE));
        double mostVolts = MOST_TIMES_BASE_VOLTS * meter.baseVolts();
        ranges.add(new Range("v_volts", reading.vVolts(), 0, mostVolts));
        reading.vPhaseVolts().forEach(volts -> ranges.add(new Range("v_phase_volts", volts, 0, mostVolts)));
        return ranges;
    }

    private static Capability eitherWay(double kva) {
        return new Capability(-kva, kva, kva, false, kva);
    }

    private double mostKva(Meter meter) {
        Network network = feeder.network();
        double statedKva;
        if (meter.kind() == Meter.Kind.BRANCH) {
            return MOST_BRANCH_AMPS
                    * meter.connection().pairs().size()
                    * network.phasesPerNode()
                    * meter.baseVolts()
                    / 1000;
        } else if (meter.kind() != Meter.Kind.GENERATOR) {
            Load load = network.loads().get(meter.index());
            statedKva = Math.abs(load.kw()) + Math.abs(load.kvar());
        } else {
            Generator generator = network.generators().get(meter.index());
            statedKva = Math.abs(generator.kw()) + Math.abs(generator.kvar());
        }
        int conductors = meter.connection().pairs().size() * network.phasesPerNode();
        return Math.max(MOST_TIMES_STATED * statedKva, conductors * meter.baseVolts() * MOST_AMPS / 1000);
    }
}
