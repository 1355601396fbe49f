package org.feedertwin.network;

import java.util.Arrays;
import java.util.List;

/**
 * What is not ours to choose at one instant: demand, sun and the grid's voltage. Loads, generators and devices are
 * numbered as the feeder lists them. One that has no reading keeps its model from the network file.
 */
public final class Conditions {
    private final Builder values;

    private Conditions(Builder values) {
        this.values = values;
    }

    /** The network file's own state, with no readings. */
    public static Conditions stated(Feeder feeder) {
        return builder(feeder).build();
    }

    public static Builder builder(Feeder feeder) {
        return new Builder(feeder);
    }

    public Builder toBuilder() {
        return new Builder(values);
    }

    public boolean hasLoadReading(int load) {
        return !Double.isNaN(values.loadKw[load]);
    }

    /** The reading, else the file's figure at rated voltage. */
    public double loadKw(int load) {
        return hasLoadReading(load)
                ? values.loadKw[load]
                : values.loads.get(load).kw();
    }

    public double loadKvar(int load) {
        return hasLoadReading(load)
                ? values.loadKvar[load]
                : values.loads.get(load).kvar();
    }

    public boolean hasGeneratorReading(int generator) {
        return !Double.isNaN(values.generatorKw[generator]);
    }

    public double generatorKw(int generator) {
        return hasGeneratorReading(generator)
                ? values.generatorKw[generator]
                : values.generators.get(generator).kw();
    }

    public double generatorKvar(int generator) {
        return hasGeneratorReading(generator)
                ? values.generatorKvar[generator]
                : values.generators.get(generator).kvar();
    }

    public boolean hasAvailableReading(int device) {
        return !Double.isNaN(values.availableKw[device]);
    }

    /** What the sun makes available, up to the rating: the reading, else the file's figure, else nothing. */
    public double availableKw(int device) {
        Device inverter = values.devices.get(device);
        Generator stated = inverter.stated();
        double unread = stated == null ? 0 : stated.kw();
        return inverter.activeLimitKw(hasAvailableReading(device) ? values.availableKw[device] : unread, 0);
    }

    /** The factor on every source's voltage; 1 is the file's. */
    public double sourceScale() {
        return values.sourceScale;
    }

    /** Collects readings. */
    public static final class Builder {
        private final List<Load> loads;
        private final List<Generator> generators;
        private final List<Device> devices;
        private final double[] loadKw;
        private final double[] loadKvar;
        private final double[] generatorKw;
        private final double[] generatorKvar;
        private final double[] availableKw;
        private double sourceScale = 1;

        private Builder(Feeder feeder) {
            loads = feeder.network().loads();
            generators = feeder.network().generators();
            devices = feeder.devices();
            loadKw = unread(loads.size());
            loadKvar = unread(loads.size());
            generatorKw = unread(generators.size());
            generatorKvar = unread(generators.size());
            availableKw = unread(devices.size());
        }

        private Builder(Builder other) {
            loads = other.loads;
            generators = other.generators;
            devices = other.devices;
            loadKw = other.loadKw.clone();
            loadKvar = other.loadKvar.clone();
            generatorKw = other.generatorKw.clone();
            generatorKvar = other.generatorKvar.clone();
            availableKw = other.availableKw.clone();
            sourceScale = other.sourceScale;
        }

        private static double[] unread(int count) {
            double[] values = new double[count];
            Arrays.fill(values, Double.NaN);
            return values;
        }

        private static double finite(double value) {
            if (!Double.isFinite(value)) {
                throw new IllegalArgumentException("a reading must be a finite number, not " + value);
            }
            return value;
        }

        /** A reading at the load's own power factor. */
        public Builder load(int load, double kw) {
            return load(load, kw, kw * loads.get(load).kvarPerKw());
        }

        public Builder load(int load, double kw, double kvar) {
            loadKw[load] = finite(kw);
            loadKvar[load] = finite(kvar);
            return this;
        }

        public Builder generator(int generator, double kw, double kvar) {
            generatorKw[generator] = finite(kw);
            generatorKvar[generator] = finite(kvar);
            return this;
        }

        public Builder available(int device, double kw) {
            availableKw[device] = finite(kw);
            return this;
        }

        public Builder sourceScale(double factor) {
            sourceScale = finite(factor);
            return this;
        }

        public Conditions build() {
            return new Conditions(new Builder(this));
        }
    }
}
