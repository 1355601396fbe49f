package org.feedertwin.service.edge;

import java.time.Instant;
import org.feedertwin.service.sunspec.DeviceException;
import org.feedertwin.service.sunspec.DeviceSample;
import org.feedertwin.service.sunspec.ModelChain;
import org.feedertwin.service.sunspec.Registers;

/** A site's net meter. */
final class PolledMeter extends PolledUnit {
    private final ExportLoop loop;

    PolledMeter(Sites sites, Sites.Unit unit, Registers registers, ReadingSpool spool, ExportLoop loop) {
        super(sites, unit, registers, spool);
        this.loop = loop;
    }

    @Override
    void found(ModelChain models) {}

    @Override
    DeviceSample sample(ModelChain models, Instant time) throws DeviceException {
        DeviceSample sample = DeviceSample.ofMeter(models).withSigns(unit.sign(), unit.sign());
        report(
                "sign",
                loop.imported(time, sample.kw())
                        ? null
                        : "it exports more than the site's devices produce, so it is not used for the limit; check 'positive'");
        means.add(time, sample, 0);
        return sample;
    }
}
