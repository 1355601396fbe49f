package org.feedertwin.service.edge;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import org.feedertwin.service.sunspec.DeviceException;
import org.feedertwin.service.sunspec.DeviceSample;
import org.feedertwin.service.sunspec.ModelChain;
import org.feedertwin.service.sunspec.Registers;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** One device or meter: finds its models, samples it, and says once what is wrong with it. One thread polls it at a time. */
abstract class PolledUnit {
    private static final Logger LOG = Logger.getLogger(PolledUnit.class);

    /** A unit that fails is left alone for this long, so that it does not hold up others behind the same gateway. */
    private static final Duration REST = Duration.ofSeconds(5);

    final Sites.Unit unit;
    final MeanReadings means;

    private final Registers registers;
    private final Map<String, String> faults = new ConcurrentSkipListMap<>();
    private volatile @Nullable ModelChain chain;
    private volatile double socPct = Double.NaN;
    private Instant restUntil = Instant.MIN;
    private int failures;

    PolledUnit(Sites sites, Sites.Unit unit, Registers registers, ReadingSpool spool) {
        this.unit = unit;
        this.registers = registers;
        means = new MeanReadings(unit.name(), sites.timetable(), sites.poll(), reading -> spool.add(reading, socPct));
    }

    /** Called whenever the unit has been found anew. */
    abstract void found(ModelChain models) throws DeviceException;

    abstract DeviceSample sample(ModelChain models, Instant time) throws DeviceException;

    /** Brings it to what it should be doing. */
    void control(InstantSource clock) {}

    final void measure(Instant time) {
        try {
            if (!time.isBefore(restUntil)) {
                socPct = sample(models(), time).socPct();
                failures = 0;
                report("reading", null);
            }
        } catch (DeviceException e) {
            chain = null;
            restUntil = ++failures > 1 ? time.plus(REST) : time;
            report("reading", e.getMessage());
        }
        means.pass(time);
    }

    private ModelChain models() throws DeviceException {
        ModelChain known = chain;
        if (known == null) {
            known = new ModelChain(registers);
            found(known);
            chain = known;
        }
        return known;
    }

    final boolean isAnswering() {
        return chain != null;
    }

    /** Logs a fault when it begins and when it ends. */
    final void report(String job, @Nullable String fault) {
        String before = fault == null ? faults.remove(job) : faults.putIfAbsent(job, fault);
        if (fault != null && before == null) {
            LOG.warnf("%s: %s", unit.name(), fault);
        } else if (fault == null && before != null) {
            LOG.infof("%s: its %s is sound again", unit.name(), job);
        }
    }

    final List<String> faults() {
        return List.copyOf(faults.values());
    }
}
