package org.feedertwin.twin;

import java.util.ArrayList;
import java.util.List;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.twin.estimate.ComplianceRecord;
import org.feedertwin.twin.estimate.Estimator;
import org.feedertwin.twin.forecast.SunModel.Sighting;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Telemetry;

/** Writes an estimate up for the hosts. */
final class Reviews {
    private Reviews() {}

    static Review of(Feeder feeder, Meters meters, Telemetry telemetry, Estimator.Estimate estimate, TwinState before) {
        List<Review.LoadReview> loads = new ArrayList<>();
        for (int i = 0; i < feeder.network().loads().size(); i++) {

            boolean silent = telemetry.of(meters.all().get(i)) == null;
            loads.add(new Review.LoadReview(
                    feeder.network().loads().get(i).name(),
                    estimate.kw().get(i),
                    estimate.kvar().get(i),
                    silent));
        }
        boolean commanded = !before.commands().isEmpty()
                && before.commands().get(0).validFrom().equals(telemetry.start());
        List<ComplianceRecord> conduct = estimate.memory().obedience().of(feeder.devices());
        List<Review.DeviceReview> devices = new ArrayList<>();
        for (int i = 0; i < conduct.size(); i++) {
            Device device = feeder.devices().get(i);
            Sighting sighting = estimate.sightings().get(i);
            boolean judged =
                    commanded && conduct.get(i).silent() == 0 && !conduct.get(i).hasLapsed();
            Review.Compliance otherwise = judged ? Review.Compliance.FOLLOWING : Review.Compliance.UNKNOWN;
            devices.add(new Review.DeviceReview(
                    device.id(),
                    estimate.availableKw().get(i),
                    estimate.kw().get(meters.uncontrolled().size() + i),
                    estimate.kvar().get(meters.uncontrolled().size() + i),
                    device.isPv() && (sighting == null || !sighting.exact()),
                    conduct.get(i).disobeys() ? Review.Compliance.DISOBEDIENT : otherwise));
        }
        return new Review(
                telemetry.start(),
                telemetry.samples().size(),
                telemetry.expected(),
                1 + estimate.memory().calibration().source(),
                estimate.lossKw(),
                loads,
                devices);
    }
}
