package org.feedertwin.twin.estimate;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedertwin.flow.Violation;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Sample;
import org.feedertwin.twin.intake.Telemetry;

/** Holds the meters' own voltages against the limits, whatever the model says. */
public final class MeasuredVoltages {

    /** A reading counts once it is this many times its meter's scatter past the limit. */
    private static final double DEVIATIONS = 3;

    private static final double TOLERANCE_PU = 1e-4;

    /** Below this a meter has lost its supply, which no command mends. */
    private static final double DEAD_PU = 0.3;

    private final NetworkModel model;
    private final Meters meters;

    public MeasuredVoltages(NetworkModel model, Meters meters) {
        this.model = model;
        this.meters = meters;
    }

    /** The reading that is furthest past a limit. A device's sensor is taken at its word only beyond its known error. */
    public Optional<Violation> worst(Telemetry telemetry, Memory memory) {
        Map<String, Calibration.Bias> biases = memory.calibration().biasByMeter();
        List<Violation> found = new ArrayList<>();
        for (Meter meter : meters.reporting(telemetry)) {
            Sample sample = telemetry.of(meter);
            Calibration.Bias bias = biases.get(meter.key());
            if (sample == null || sample.vVolts() == null || (bias != null && bias.mismatched())) {
                continue;
            }
            double pu = sample.vVolts() / model.flow(memory).baseVolts(meter.connection());
            pu /= bias != null && meter.kind() == Meter.Kind.DEVICE ? 1 + bias.mean() : 1;
            double marginPu = TOLERANCE_PU + (bias == null ? 0 : DEVIATIONS * bias.scatter());
            VoltageLimits.Band band =
                    model.feeder().rules().voltage().at(meter.connection().bus());
            if (pu > band.maxPu() + marginPu) {
                found.add(new Violation(Violation.Kind.OVERVOLTAGE, meter.key(), pu, band.maxPu()));
            } else if (pu < band.minPu() - marginPu && pu > DEAD_PU) {
                found.add(new Violation(Violation.Kind.UNDERVOLTAGE, meter.key(), pu, band.minPu()));
            }
        }
        return found.stream().max(Comparator.comparingDouble(Violation::excessPu));
    }
}
