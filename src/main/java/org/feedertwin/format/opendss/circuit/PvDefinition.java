package org.feedertwin.format.opendss.circuit;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedertwin.format.NetworkFile.Profile;
import org.feedertwin.format.NetworkFile.Target;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.Device;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Inverter;
import org.jspecify.annotations.Nullable;

/** A PVSystem: a panel, whose power follows the sun and its temperature, behind an inverter. */
final class PvDefinition extends InverterProperties {
    private double irradiance = 1;
    private double peakKw = 500;
    private double limitPercent = 100;
    private double celsius = 25;
    private @Nullable CurveDefinition temperatureFactor;

    PvDefinition() {
        kva = 500;
        cutOutPercent = 20;
    }

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "irradiance" -> irradiance = value.notNegative();
            case "pmpp" -> peakKw = value.notNegative();
            case "%pmpp", "pctpmpp" -> limitPercent = value.notNegative();
            case "temperature" -> celsius = value.number();
            case "p-tcurve" -> temperatureFactor = (CurveDefinition) circuit.find(Kind.XYCURVE, value.word());
            case "tyearly", "tdaily", "tduty" ->
                circuit.note(
                        "temperature shape",
                        "the temperature shape of " + qualifiedName()
                                + " is skipped: its panels stay at one temperature");
            default -> super.set(property, value, circuit);
        }
    }

    private double panelKw(double sun) {
        return sun * irradiance * peakKw * (temperatureFactor == null ? 1 : temperatureFactor.at(celsius));
    }

    double peakKw() {
        return peakKw;
    }

    double limitedPeakKw() {
        return peakKw * limitPercent / 100;
    }

    private boolean isOn(double sun) {
        return panelKw(sun) >= cutOutPercent * kva / 100;
    }

    private double availableKw(double sun) {
        return isOn(sun) ? Math.min(panelKw(sun) * efficiency(panelKw(sun)), limitedPeakKw()) : 0;
    }

    Device build() {
        Generator stated = build(name, availableKw(1), peakKw, isOn(1));
        double kvar = Math.min(maxKvar(true), maxKvar(false));
        return new Device(name, new Inverter(kva, kvar, peakKw), connection(), null, stated);
    }

    /** @param shared the profiles made so far, so that inverters that are alike keep one array between them */
    Optional<Profile> profile(int index, Settings settings, Map<List<Object>, double[]> shared) {
        ShapeDefinition shape = shape(settings);
        if (shape == null) {
            return Optional.empty();
        }
        List<Object> likeness = Arrays.asList(
                shape,
                efficiencyCurve(),
                (float) (panelKw(1) / kva),
                (float) (peakKw * limitPercent / kva),
                (float) (peakKw / kva),
                cutOutPercent);
        double[] perKva = shared.computeIfAbsent(
                likeness,
                key -> Arrays.stream(shape.even().active())
                        .map(sun -> Math.min(1, availableKw(sun) / kva))
                        .toArray());
        double[] kvarPerKva = shared.computeIfAbsent(
                List.of(likeness, reactiveSettings()),
                key -> Arrays.stream(shape.even().active())
                        .map(sun ->
                                outputKva(availableKw(sun), peakKw, isOn(sun)).im() / kva)
                        .toArray());
        double liveKva = kva * liveShare();
        return Optional.of(
                new Profile(Target.DEVICE, index, shape.even().step(), liveKva, liveKva, perKva, kvarPerKva));
    }
}
