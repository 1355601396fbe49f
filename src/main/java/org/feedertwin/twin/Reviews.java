package org.feedertwin.twin;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.feedertwin.flow.Equilibrium;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.Violation;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceResponse;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.FleetResponse;
import org.feedertwin.network.Lever;
import org.feedertwin.twin.estimate.Calibration;
import org.feedertwin.twin.estimate.ComplianceRecord;
import org.feedertwin.twin.estimate.ControlledNetwork;
import org.feedertwin.twin.estimate.Estimator;
import org.feedertwin.twin.estimate.FlexibleRecord;
import org.feedertwin.twin.forecast.SunModel.Sighting;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Telemetry;
import org.feedertwin.twin.message.Command;
import org.jspecify.annotations.Nullable;

/** Writes an estimate up for the hosts. */
final class Reviews {
    private static final double TOLERANCE_PU = 1e-4;

    private Reviews() {}

    static Review of(
            Feeder feeder,
            Meters meters,
            Telemetry telemetry,
            Estimator.Estimate estimate,
            TwinState before,
            boolean measuredViolation) {
        List<Review.LoadReview> loads = new ArrayList<>();
        for (int i = 0; i < feeder.network().loads().size(); i++) {

            boolean silent = telemetry.of(meters.all().get(i)) == null;
            loads.add(new Review.LoadReview(
                    feeder.network().loads().get(i).name(),
                    estimate.kw().get(i),
                    estimate.kvar().get(i),
                    silent,
                    estimate.loadVoltages().get(i).pu(),
                    estimate.loadVoltages().get(i).deviationPu()));
        }
        boolean commanded = !before.commands().isEmpty()
                && before.commands().get(0).validFrom().equals(telemetry.start());
        List<ComplianceRecord> conduct = estimate.memory().obedience().of(feeder.devices());
        List<FlexibleRecord> flexible = estimate.memory().obedience().flexibleOf(feeder.devices());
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
                    conduct.get(i).disobeys() || flexible.get(i).disobeys()
                            ? Review.Compliance.DISOBEDIENT
                            : otherwise));
        }
        return new Review(
                telemetry.start(),
                telemetry.samples().size(),
                telemetry.expected(),
                1 + estimate.memory().calibration().source(),
                estimate.lossKw(),
                loads,
                devices,
                estimate.predictions().stream()
                        .map(each -> new Review.MeterVoltage(each.meter(), each.measuredPu(), each.predictedPu()))
                        .toList(),
                new Review.Score(
                        measuredViolation || isViolated(estimate.flow(), estimate),
                        measuredViolation,
                        withheld(
                                feeder,
                                telemetry.start(),
                                estimate,
                                before.memory().records().withheld())));
    }

    /** The power flow's currents are scaled as its powers are. */
    private static boolean isViolated(FlowResult flow, Estimator.Estimate estimate) {
        double scale = 1 + estimate.memory().calibration().impedance();
        return flow.violations(TOLERANCE_PU).stream()
                .anyMatch(found -> found.kind() != Violation.Kind.OVERLOAD || found.value() / scale > found.limit());
    }

    private static Review.@Nullable Withheld withheld(
            Feeder feeder, Instant start, Estimator.Estimate estimate, List<Command> commands) {
        if (commands.isEmpty() || !commands.get(0).validFrom().equals(start)) {
            return null;
        }
        Map<String, DeviceSettings> settings =
                commands.stream().collect(Collectors.toMap(Command::device, Command::settings));
        Calibration calibration = estimate.memory().calibration();
        double scale = 1 + calibration.impedance();
        Conditions real = conditions(feeder, estimate, 1).build();
        DeviceResponse response = new FleetResponse(feeder)
                .under(d -> settings.getOrDefault(feeder.devices().get(d).id(), DeviceSettings.FREE), real, d -> 0);
        Equilibrium rest = ControlledNetwork.at(estimate.flow().powerFlow(), start)
                .holding(Command.positions(feeder.rules().commanded(), commands, start))
                .settle(
                        conditions(feeder, estimate, scale)
                                .sourceScale(1 + calibration.source())
                                .build(),
                        pu -> response.at(pu).times(scale),
                        estimate.flow());
        return !rest.settled()
                ? null
                : new Review.Withheld(
                        isViolated(rest.flow(), estimate),
                        IntStream.range(0, feeder.devices().size())
                                .mapToDouble(d -> feeder.devices()
                                        .get(d)
                                        .resource()
                                        .curtailedKw(
                                                real.availableKw(d),
                                                rest.output().pKw(d) / scale))
                                .sum(),
                        rest.flow().lossKw() / scale);
    }

    private static Conditions.Builder conditions(Feeder feeder, Estimator.Estimate estimate, double scale) {
        Conditions.Builder conditions = estimate.demand(scale);
        int first = estimate.kw().size() - feeder.devices().size();
        for (int d = 0; d < feeder.devices().size(); d++) {
            // A battery could have followed its setpoint; the others drew and gave what they wanted.
            Device device = feeder.devices().get(d);
            double kw = device.draws() ? estimate.kw().get(first + d) : 0;
            boolean free = device.accepts(Lever.SETPOINT);
            conditions
                    .available(d, estimate.availableKw().get(d))
                    .draw(d, free ? device.kva() : -kw)
                    .stored(d, free ? device.kva() : kw);
        }
        return conditions;
    }
}
