package org.feedertwin.format.opendss.circuit;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.feedertwin.format.NetworkFile.Profile;
import org.feedertwin.format.NetworkFile.Target;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Element;
import org.feedertwin.network.Element.Link;
import org.feedertwin.network.FixedAdmittance;
import org.feedertwin.network.Load;
import org.feedertwin.network.LoadResponse;
import org.feedertwin.network.LoadResponse.Shares;
import org.feedertwin.network.Node;
import org.feedertwin.network.Terminal;
import org.feedertwin.network.VoltageResponse;
import org.jspecify.annotations.Nullable;

/** A Load. Its power follows from whichever of kW, kvar, kVA, a connected kVA or a bill's kWh came last. */
final class LoadDefinition extends Converter {
    private static final int ZIP_VALUES = 7;

    private enum Basis {
        KW,
        KVAR,
        KVA,
        CONNECTED_KVA,
        KWH
    }

    private enum Status {
        VARIABLE,
        FIXED,
        EXEMPT
    }

    private Basis basis = Basis.KW;
    private double kw = 10;
    private double powerFactor = 0.88;
    private double kvar = kw * kvarPerKw(powerFactor);
    private double kva;
    private boolean powerFactorStated;
    private boolean powerFactorChanged;
    private boolean kvarInThisEdit;
    private double connectedKva;
    private boolean statesConnectedKva;
    private double allocationFactor = 0.5;
    private double kwh;
    private double billedDays = 30;
    private double peakFactor = 4;
    private int model = 1;
    private double lowPu = 0.5;
    private double activeExponent = 1;
    private double reactiveExponent = 2;
    private double[] zip = {};
    private Status status = Status.VARIABLE;
    private double neutralOhms = -1;
    private double neutralReactanceOhms;
    private @Nullable GrowthDefinition growth;

    LoadDefinition() {
        minPu = 0.95;
        maxPu = 1.05;
    }

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "kw", "kvar", "kva", "pf" -> setPower(property, value);
            case "xfkva", "allocationfactor", "kwh", "kwhdays", "cfactor" -> setAllocation(property, value);
            case "model" -> model = value.integer(1, 8);
            case "vlowpu" -> lowPu = value.notNegative();
            case "cvrwatts" -> activeExponent = value.number();
            case "cvrvars" -> reactiveExponent = value.number();
            case "zipv" -> zip = value.numbers();
            case "status" -> status = Status.values()[value.choice("variable", "fixed", "exempt")];
            case "rneut" -> neutralOhms = value.number();
            case "xneut" -> neutralReactanceOhms = value.number();
            case "growth" ->
                growth = value.word().equals("none")
                        ? null
                        : (GrowthDefinition) circuit.find(Kind.GROWTHSHAPE, value.word());
            case "cvrcurve" ->
                circuit.note(
                        "cvrcurve", "the cvrcurve of " + qualifiedName() + " is skipped: its exponents are constant");
            default -> super.set(property, value, circuit);
        }
    }

    private void setPower(String property, Value value) {
        switch (property) {
            case "kw" -> {
                kw = value.number();
                basis = Basis.KW;
            }
            case "kvar" -> {
                kvar = value.number();
                basis = Basis.KVAR;
                powerFactorStated = false;
                kvarInThisEdit = true;
            }
            case "kva" -> {
                kva = value.number();
                basis = Basis.KVA;
            }
            default -> {
                powerFactor = value.powerFactor();
                powerFactorStated = true;
                powerFactorChanged = true;
            }
        }
    }

    private void setAllocation(String property, Value value) {
        switch (property) {
            case "xfkva" -> connectedKva = value.number();
            case "allocationfactor" -> allocationFactor = value.number();
            case "kwh" -> kwh = value.number();
            case "kwhdays" -> billedDays = value.positive();
            default -> peakFactor = value.number();
        }
        statesConnectedKva |= property.equals("xfkva");
        basis = property.equals("xfkva") || property.equals("allocationfactor") ? Basis.CONNECTED_KVA : Basis.KWH;
        allocate();
    }

    private void allocate() {
        if (basis == Basis.KWH) {
            kw = kwh / (24 * billedDays) * peakFactor;
            kvar = kw * kvarPerKw(powerFactor);
        } else if (connectedKva > 0) {
            kw = connectedKva * allocationFactor * Math.abs(powerFactor);
            kvar = kw * kvarPerKw(powerFactor);
        }
    }

    /** Scales its allocation factor. A load that is stated in kW or kVA, or as fixed, keeps its power. */
    void scaleAllocation(double factor) {
        if (status != Status.FIXED && (basis == Basis.CONNECTED_KVA || basis == Basis.KWH)) {
            allocationFactor *= basis == Basis.CONNECTED_KVA ? factor : 1;
            peakFactor *= basis == Basis.KWH ? factor : 1;
            allocate();
        }
    }

    @Override
    void takePeak(double peakKw, double peakKvar) {
        kw = peakKw;
        kvar = peakKvar;
        basis = powerFactorStated ? Basis.KW : Basis.KVAR;
    }

    @Override
    void finishEdit(DssCircuit circuit) {
        if (basis == Basis.KVA) {
            kw = kva * Math.abs(powerFactor);
        }
        if (basis == Basis.KVAR) {
            if (powerFactorChanged && powerFactorStated) {
                circuit.note("pf after kvar", qualifiedName() + ": as in OpenDSS, its kvar stands and pf is not used");
            }
            powerFactor = powerFactor(kw, kvar, powerFactor);
        } else if (basis == Basis.KW || basis == Basis.KVA || powerFactorChanged) {
            if (kvarInThisEdit && !powerFactorStated) {
                circuit.note(
                        "kw after kvar",
                        qualifiedName() + ": as in OpenDSS, a kW after kvar discards the kvar; write kW first");
            }
            kvar = kw * kvarPerKw(powerFactor);
        }
        powerFactorChanged = false;
        kvarInThisEdit = false;
    }

    /** Whether it is allocated from a connected kVA of zero, which leaves its kW as it was. */
    boolean ignoresAllocation() {
        return basis == Basis.CONNECTED_KVA && statesConnectedKva && connectedKva <= 0 && kw != 0;
    }

    Load build(Settings settings) {
        double grown = growth == null || settings.year == 0 ? settings.growth() : growth.factorIn(settings.year);
        double factor = grown * liveShare() * (status == Status.VARIABLE ? settings.loadMultiplier : 1);
        boolean fixedReactive = hasFixedReactive();
        return new Load(
                name,
                connection(),
                ratedVolts(),
                kw * factor,
                kvar * (fixedReactive ? liveShare() : factor),
                kw != 0 ? kvar / kw : powerFactorStated ? kvarPerKw(powerFactor) : 0,
                response(settings.loadsAreImpedances ? 2 : model));
    }

    private VoltageResponse response(int chosen) {
        var band = new LoadResponse.Band(lowPu, minPu, maxPu);
        return switch (chosen) {
            case 1 -> new LoadResponse.Exponential(band, 0, 0);
            case 2 -> new LoadResponse.Zip(band, Shares.IMPEDANCE, Shares.IMPEDANCE, 0);
            case 3 -> new LoadResponse.Exponential(band, 0, 2);
            case 4 -> new LoadResponse.Exponential(band, activeExponent, reactiveExponent);
            case 5 -> new LoadResponse.Zip(band, Shares.CURRENT, Shares.CURRENT, 0);
            case 6, 7 -> new LoadResponse.FixedReactive(band, chosen == 7);
            default -> {
                if (zip.length != ZIP_VALUES && zip.length != ZIP_VALUES - 1) {
                    throw new ScriptFault("model 8 needs the " + ZIP_VALUES + " values of zipv");
                }
                double[] z = Arrays.copyOf(zip, ZIP_VALUES);
                yield new LoadResponse.Zip(band, new Shares(z[0], z[1], z[2]), new Shares(z[3], z[4], z[5]), z[6]);
            }
        };
    }

    /** The impedance from its star point to ground, if it states one and the star point is not ground already. */
    Optional<Element> neutralGrounding() {
        int neutral =
                delta || neutralOhms < 0 ? Node.GROUND : terminal(0).nodes().get(phases);
        if (neutral == Node.GROUND) {
            return Optional.empty();
        }
        return Optional.of(new FixedAdmittance(
                qualifiedName(),
                FixedAdmittance.Kind.SHUNT,
                List.of(Terminal.of(bus(0).name(), neutral)),
                Matrices.requireFinite(ComplexMatrix.diagonal(1, groundingSiemens(neutralOhms, neutralReactanceOhms))),
                List.of(new Link(0, Link.TO_GROUND, Link.NO_CORE)),
                List.of()));
    }

    /** No multiplier, growth or shape moves the reactive power of models 6 and 7. */
    private boolean hasFixedReactive() {
        return model == 6 || model == 7;
    }

    Optional<Profile> profile(int index, Load built, Settings settings) {
        ShapeDefinition shape = shape(settings);
        if (shape == null || status == Status.FIXED) {
            return Optional.empty();
        }
        EvenShape even = shape.even();
        double perPoint = shape.hasReactive() ? 1 : powerFactorStated ? kvarPerKw(powerFactor) : 0;
        if (hasFixedReactive()) {
            return Optional.of(new Profile(
                    Target.LOAD,
                    index,
                    even.step(),
                    shape.actual ? liveShare() : built.kw(),
                    built.kvar(),
                    even.active(),
                    Profile.steady()));
        }
        return Optional.of(new Profile(
                Target.LOAD,
                index,
                even.step(),
                shape.actual ? liveShare() : built.kw(),
                shape.actual ? liveShare() * perPoint : built.kvar(),
                even.active(),
                even.reactive()));
    }
}
