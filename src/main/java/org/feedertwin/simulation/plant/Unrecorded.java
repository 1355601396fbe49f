package org.feedertwin.simulation.plant;

import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Load;

/** What acts on the true feeder and is in no record: the source's offset and drift, and PV that nobody registered. */
final class Unrecorded {

    /** No multiple or fraction of a day, so that the source is high at a different hour each day. */
    private static final double DRIFT_PERIOD_SECONDS = 17 * 3600;

    private final PlantSettings.Physics physics;
    private final double driftPhase;
    private final int[] inverters;
    private final int[] hidingLoads;

    Unrecorded(Feeder feeder, PlantSettings.Physics physics, Chance chance) {
        this.physics = physics;
        driftPhase = chance.uniform(Chance.Purpose.DRIFT, "", 0);
        inverters = IntStream.range(0, feeder.devices().size())
                .filter(d -> feeder.devices().get(d).isPv())
                .toArray();
        List<Load> loads = feeder.network().loads();
        Set<String> hiding = chance.pick(
                physics.unregisteredPvHomes(), loads.stream().map(Load::name), Chance.Purpose.UNREGISTERED_PV);
        hidingLoads = IntStream.range(0, loads.size())
                .filter(j -> hiding.contains(loads.get(j).name()))
                .toArray();
    }

    Conditions added(Instant time, Conditions recorded) {
        if (physics.sourceDriftPu() == 0 && physics.sourceOffsetPu() == 0 && hidingLoads.length == 0) {
            return recorded;
        }
        double turns = driftPhase + time.getEpochSecond() / DRIFT_PERIOD_SECONDS;
        double driftPu = physics.sourceDriftPu() * StrictMath.sin(2 * Math.PI * (turns % 1));
        Conditions.Builder real =
                recorded.toBuilder().sourceScale(recorded.sourceScale() + physics.sourceOffsetPu() + driftPu);
        double sunKw = IntStream.of(inverters)
                .mapToDouble(recorded::availableKw)
                .average()
                .orElse(0);
        for (int j : hidingLoads) {
            real.load(j, recorded.loadKw(j) - sunKw, recorded.loadKvar(j));
        }
        return real.build();
    }
}
