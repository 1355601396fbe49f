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

    /** The same loads, generators and source, for this feeder with other devices, of which nothing is set. */
    public Builder withOtherDevices(Feeder feeder) {
        Builder other = new Builder(feeder);
        System.arraycopy(values.loadKw, 0, other.loadKw, 0, other.loadKw.length);
        System.arraycopy(values.loadKvar, 0, other.loadKvar, 0, other.loadKvar.length);
        System.arraycopy(values.generatorKw, 0, other.generatorKw, 0, other.generatorKw.length);
        System.arraycopy(values.generatorKvar, 0, other.generatorKvar, 0, other.generatorKvar.length);
        other.shaped = values.shaped;
        return other.sourceScale(values.sourceScale);
    }

    public boolean hasLoadReading(int load) {
        return !values.shaped && !Double.isNaN(values.loadKw[load]);
    }

    /** The reading, else the file's figure or its shape's at rated voltage. */
    public double loadKw(int load) {
        return !Double.isNaN(values.loadKw[load])
                ? values.loadKw[load]
                : values.loads.get(load).kw();
    }

    public double loadKvar(int load) {
        return !Double.isNaN(values.loadKw[load])
                ? values.loadKvar[load]
                : values.loads.get(load).kvar();
    }

    public boolean hasGeneratorReading(int generator) {
        return !values.shaped && !Double.isNaN(values.generatorKw[generator]);
    }

    public double generatorKw(int generator) {
        return !Double.isNaN(values.generatorKw[generator])
                ? values.generatorKw[generator]
                : values.generators.get(generator).kw();
    }

    public double generatorKvar(int generator) {
        return !Double.isNaN(values.generatorKw[generator])
                ? values.generatorKvar[generator]
                : values.generators.get(generator).kvar();
    }

    public boolean hasAvailableReading(int device) {
        return !values.shaped && !Double.isNaN(values.availableKw[device]);
    }

    /** What the sun makes available, up to the rating: the reading, else the file's figure, else nothing. */
    public double availableKw(int device) {
        Device inverter = values.devices.get(device);
        Generator stated = inverter.stated();
        double unread = stated == null ? 0 : stated.kw();
        double kw = Double.isNaN(values.availableKw[device]) ? unread : values.availableKw[device];
        return Math.max(0, Math.min(kw, inverter.solarKw()));
    }

    /** The most that a device can draw, up to its rating: what a charger's car wants, or what a battery has room for. */
    public double drawKw(int device) {
        return values.drawKw[device];
    }

    /** The most that a battery's charge lets it give. Until this or {@link #drawKw} is set, it is idle. */
    public double storedKw(int device) {
        return values.storedKw[device];
    }

    /** What a device injects if nothing holds it back: all its sun, or less what its car wants. */
    public double unlimitedKw(int device) {
        return values.devices.get(device).resource().unlimitedKw(availableKw(device), drawKw(device));
    }

    /** What the network file has a device give while it is left alone; nothing once it has a reading. */
    public double statedKvar(int device) {
        Generator stated = values.devices.get(device).stated();
        if (stated == null || hasAvailableReading(device)) {
            return 0;
        }
        return Double.isNaN(values.availableKw[device]) ? stated.kvar() : values.shapedKvar[device];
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
        private final double[] shapedKvar;
        private final double[] drawKw;
        private final double[] storedKw;
        private double sourceScale = 1;
        private boolean shaped;

        private Builder(Feeder feeder) {
            loads = feeder.network().loads();
            generators = feeder.network().generators();
            devices = feeder.devices();
            loadKw = unread(loads.size());
            loadKvar = unread(loads.size());
            generatorKw = unread(generators.size());
            generatorKvar = unread(generators.size());
            availableKw = unread(devices.size());
            shapedKvar = new double[devices.size()];
            drawKw = new double[devices.size()];
            storedKw = new double[devices.size()];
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
            shapedKvar = other.shapedKvar.clone();
            drawKw = other.drawKw.clone();
            storedKw = other.storedKw.clone();
            sourceScale = other.sourceScale;
            shaped = other.shaped;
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

        /** The powers are those of the network file's own shapes. They are no readings, so every element keeps its model. */
        public Builder fromShapes() {
            shaped = true;
            return this;
        }

        /** With the reactive power that it gives while it is left alone, where that follows a shape. */
        public Builder available(int device, double kw, double kvar) {
            shapedKvar[device] = finite(kvar);
            return available(device, kw);
        }

        public Builder draw(int device, double kw) {
            drawKw[device] =
                    Math.max(0, Math.min(finite(kw), devices.get(device).kva()));
            return this;
        }

        public Builder stored(int device, double kw) {
            storedKw[device] = Math.max(0, finite(kw));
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
