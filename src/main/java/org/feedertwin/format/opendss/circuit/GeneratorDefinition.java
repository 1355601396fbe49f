package org.feedertwin.format.opendss.circuit;

import java.util.Optional;
import org.feedertwin.format.NetworkFile.Profile;
import org.feedertwin.format.NetworkFile.Target;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.Generator;
import org.feedertwin.network.GeneratorResponse;
import org.feedertwin.network.GeneratorResponse.Model;
import org.feedertwin.network.VoltageResponse;

/** A Generator. */
final class GeneratorDefinition extends Converter {
    private static final int HOLDS_VOLTAGE = 3;
    private static final int USER_WRITTEN = 6;
    private static final int BY_LOAD_LEVEL = 1;
    private static final int BY_PRICE = 2;

    private double kw = 1000;
    private double kvar = 60;
    private double powerFactor = 0.88;
    private double maxKvar = 120;
    private double minKvar = -120;
    private double heldPu = 1;
    private int model = 1;
    private boolean fixed;
    private boolean forcedOn;
    private int dispatchMode;
    private double dispatchLevel;

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "kw" -> setActive(value.number(), powerFactor);
            case "pf" -> setActive(kw, value.powerFactor());
            case "kvar" -> setReactive(value.number());
            case "maxkvar" -> maxKvar = value.number();
            case "minkvar" -> minKvar = value.number();
            case "vpu" -> heldPu = value.positive();
            case "model" -> model = value.integer(1, 7);
            case "status" -> fixed = value.choice("variable", "fixed") == 1;
            case "forceon" -> forcedOn = value.isYes();
            case "dispmode" -> dispatchMode = value.choice("default", "loadlevel", "price");
            case "dispvalue" -> dispatchLevel = value.number();
            default -> super.set(property, value, circuit);
        }
    }

    private void setActive(double statedKw, double statedPowerFactor) {
        kw = statedKw;
        powerFactor = statedPowerFactor;
        kvar = kw * kvarPerKw(powerFactor);
        maxKvar = 2 * Math.abs(kvar);
        minKvar = -maxKvar;
    }

    private void setReactive(double statedKvar) {
        kvar = statedKvar;
        powerFactor = powerFactor(kw, kvar, 1);
        maxKvar = 2 * Math.abs(kvar);
        minKvar = -maxKvar;
    }

    @Override
    void takePeak(double peakKw, double peakKvar) {
        kw = peakKw;
        setReactive(peakKvar);
    }

    private boolean isRunning(Settings settings) {
        double signal = dispatchMode == BY_PRICE ? settings.price : settings.loadMultiplier * settings.growth();
        return forcedOn || dispatchMode < BY_LOAD_LEVEL || dispatchLevel <= 0 || signal >= dispatchLevel;
    }

    Generator build(Settings settings) {
        if (model == USER_WRITTEN) {
            throw ScriptFault.unsupported("a user-written model");
        }
        double factor = isRunning(settings) ? liveShare() * (fixed ? 1 : settings.generatorMultiplier) : 0;
        if (model == HOLDS_VOLTAGE && isRunning(settings)) {
            if (minKvar > maxKvar) {
                throw new ScriptFault("minkvar is above maxkvar");
            }
            var hold = new Generator.Hold(heldPu * ratedVolts(), minKvar, maxKvar);
            return new Generator(
                    name, connection(), ratedVolts(), kw * factor, 0, VoltageResponse.CONSTANT_POWER, hold);
        }
        Model response =
                switch (settings.loadsAreImpedances ? 2 : model) {
                    case 2 -> Model.IMPEDANCE;
                    case 4 -> Model.FIXED_REACTIVE;
                    case 5 -> Model.FIXED_REACTANCE;
                    case 7 -> Model.CURRENT_LIMITED;
                    default -> Model.CONSTANT_POWER;
                };
        return new Generator(
                name,
                connection(),
                ratedVolts(),
                kw * factor,
                hasFixedReactive() && isRunning(settings) ? kvar * liveShare() : kvar * factor,
                new GeneratorResponse(response, minPu, maxPu),
                null);
    }

    /** No multiplier or shape moves the reactive power of models 4 and 5. */
    private boolean hasFixedReactive() {
        return model == 4 || model == 5;
    }

    Optional<Profile> profile(int index, Generator built, Settings settings) {
        ShapeDefinition shape = shape(settings);
        if (shape == null || fixed || !isRunning(settings)) {
            return Optional.empty();
        }
        EvenShape even = shape.even();
        return Optional.of(new Profile(
                Target.GENERATOR,
                index,
                even.step(),
                shape.actual ? liveShare() : built.kw(),
                shape.actual && !hasFixedReactive() ? (shape.hasReactive() ? liveShare() : 0) : built.kvar(),
                even.active(),
                hasFixedReactive() ? Profile.steady() : even.reactive()));
    }
}
