package org.feedertwin.twin.estimate;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceOutput;
import org.feedertwin.twin.forecast.Consumption;
import org.feedertwin.twin.forecast.Smoothing;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Sample;
import org.feedertwin.twin.intake.Telemetry;

/** Sets one interval's readings beside the forecasts, as the state estimator's priors and measurements. */
final class Priors {

    /** A reading is a surprise this many standard deviations from its forecast, and is then held against the others. */
    private static final double SURPRISING = 5;

    /** A forecast is trusted this many times less than its usual error says, since those errors have long tails. */
    private static final double TAIL = 1.5;

    private static final double LEAST_DEVIATION_KW = 0.05;

    /** How far a silent inverter's output strays from what its neighbours suggest, as a share of its sun. */
    private static final double ROOF_DEVIATION = 0.12;

    final List<StateEstimator.Prior> priors = new ArrayList<>();
    final List<Measurement> measurements = new ArrayList<>();

    /** For each load and generator, the most that a reading may teach unless other measurements bear it out. */
    final List<Double> unsurprisingKw = new ArrayList<>();

    /** @param likely what each device reported, or else probably did */
    Priors(
            Meters meters,
            Telemetry telemetry,
            Consumption forecast,
            double unmetered,
            List<DeviceObservation> devices,
            List<DeviceOutput> likely,
            Calibrator calibrator) {
        for (int j = 0; j < forecast.draws().size(); j++) {
            addDraw(meters.all().get(j), telemetry, forecast.draws().get(j), unmetered);
        }
        for (int d = 0; d < devices.size(); d++) {
            DeviceOutput output = likely.get(d);
            Device device = devices.get(d).device();
            boolean silent = devices.get(d).sample() == null && device.isPv();
            priors.add(new StateEstimator.Prior(
                    output.pKw(),
                    output.qKvar(),
                    0,
                    silent ? ROOF_DEVIATION * output.pKw() : 0,
                    silent && output.pKw() > 0 ? device.solarKw() : 0));
        }
        for (Meter meter : meters.reporting(telemetry)) {
            Sample sample = Objects.requireNonNull(telemetry.of(meter));
            // A sensor's phases say all that its whole does.
            boolean inPhases = meter.kind() == Meter.Kind.BRANCH
                    && Meters.phasesOf(meter).stream().anyMatch(phase -> telemetry.of(phase) != null);
            if (!inPhases && (meter.kind() == Meter.Kind.SITE || meter.kind() == Meter.Kind.BRANCH)) {
                measurements.add(Measurement.ofPower(
                        meter, sample.pKw(), meter.kind() == Meter.Kind.SITE ? 1 : Math.abs(sample.pKw()) + 10));
            }
            Double volts = sample.vVolts();
            if (volts != null
                    && !(inPhases
                            && Meters.phasesOf(meter).stream()
                                    .map(telemetry::of)
                                    .anyMatch(phase -> phase != null && phase.vVolts() != null))) {
                measurements.add(calibrator.voltage(meter, volts));
            }
        }
    }

    private void addDraw(Meter meter, Telemetry telemetry, Consumption.Draw draw, double unmetered) {
        Sample sample = telemetry.of(meter);
        double deviationKw = Math.max(LEAST_DEVIATION_KW, TAIL * Math.max(draw.fallKw(), draw.riseKw()));
        boolean guessed = draw.basis() == Consumption.Basis.UNMETERED;
        double factor = guessed ? 1 + unmetered : 1;
        unsurprisingKw.add(
                draw.basis() == Consumption.Basis.STATED
                        ? Double.POSITIVE_INFINITY
                        : Math.abs(factor * draw.kw()) + SURPRISING * Math.max(deviationKw, Math.abs(draw.kw()) / 2));
        if (sample == null) {
            boolean net = telemetry.samples().containsKey(Meters.siteKey(meter));
            priors.add(new StateEstimator.Prior(
                    factor * draw.kw(),
                    factor * draw.kvar(),
                    draw.kvarPerKw(),
                    draw.basis() == Consumption.Basis.STATED ? 0 : (net ? SURPRISING : 1) * deviationKw,
                    guessed && !net ? draw.kw() : 0));
            return;
        }
        double kvar = Objects.requireNonNullElse(sample.qKvar(), sample.pKw() * draw.kvarPerKw());
        if (Math.max(Math.abs(sample.pKw()), Math.abs(kvar)) <= unsurprisingKw.get(priors.size())) {
            priors.add(new StateEstimator.Prior(sample.pKw(), kvar, 0, 0, 0));
        } else {
            double perKw = sample.pKw() == 0 ? 0 : Smoothing.clamp(kvar / sample.pKw(), -1, 1);
            priors.add(new StateEstimator.Prior(
                    factor * draw.kw(),
                    factor * draw.kw() * perKw,
                    perKw,
                    Math.max(Math.abs(sample.pKw()), deviationKw),
                    0));
            measurements.add(Measurement.ofPower(meter, sample.pKw(), 0));
        }
    }
}
