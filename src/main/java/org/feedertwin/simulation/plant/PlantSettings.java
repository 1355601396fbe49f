package org.feedertwin.simulation.plant;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * How a plant differs from the twin's model of it. Shares are fractions: 0.05 is 5 %.
 *
 * @param seed fixes every random draw
 */
public record PlantSettings(
        long seed, Physics physics, Metering metering, Messaging messaging, Disobedience disobedience) {

    public static final PlantSettings PERFECT =
            new PlantSettings(1, Physics.EXACT, Metering.EXACT, Messaging.RELIABLE, Disobedience.NONE);

    /**
     * @param impedanceError by how much every branch's series impedance is above the model's
     * @param impedanceSpread the most by which each branch departs from that, either way
     * @param sourceDriftPu the most by which the source wanders from its stated voltage, either way
     * @param wrongPhaseHomes how many single-phase customers, drawn by lot, are on another phase than the model's
     * @param sourceOffsetPu by how much the source stands above its stated voltage, as behind a tap that is wrongly recorded
     * @param unregisteredPvHomes how many loads, drawn by lot, hide an array that gives what the mean inverter has available
     */
    public record Physics(
            double impedanceError,
            double impedanceSpread,
            double sourceDriftPu,
            int wrongPhaseHomes,
            double sourceOffsetPu,
            int unregisteredPvHomes) {
        public static final Physics EXACT = new Physics(0, 0, 0);

        public Physics(double impedanceError, double impedanceSpread, double sourceDriftPu) {
            this(impedanceError, impedanceSpread, sourceDriftPu, 0, 0, 0);
        }
    }

    /**
     * @param powerNoise a standard deviation, as a share of the value
     * @param voltageNoise likewise
     * @param reportsControls whether regulators and capacitors report their positions
     * @param sensorError the standard deviation of the fixed share by which each device misreads its own voltage
     * @param netMeters the share of all loads whose meter gives only the load less the devices of its site
     * @param sensors the lines and transformers that report, by their qualified names
     * @param batchedLoads the share of all loads whose readings come only the next morning
     */
    public record Metering(
            double powerNoise,
            double voltageNoise,
            double unmeteredLoads,
            boolean reportsControls,
            double sensorError,
            double netMeters,
            List<String> sensors,
            double batchedLoads,
            List<MeterFault> faults) {
        public static final Metering EXACT = new Metering(0, 0, 0, true);

        public Metering {
            sensors = List.copyOf(sensors);
            faults = List.copyOf(faults);
        }

        public Metering(
                double powerNoise,
                double voltageNoise,
                double unmeteredLoads,
                boolean reportsControls,
                double sensorError) {
            this(powerNoise, voltageNoise, unmeteredLoads, reportsControls, sensorError, 0, List.of(), 0, List.of());
        }

        public Metering(double powerNoise, double voltageNoise, double unmeteredLoads, boolean reportsControls) {
            this(powerNoise, voltageNoise, unmeteredLoads, reportsControls, 0);
        }
    }

    /**
     * @param repeated the share of readings that arrive a second time
     * @param longestDelay of a late or repeated reading
     * @param commandDelay from the end of an interval until the command that follows from its readings takes effect
     */
    public record Messaging(
            double lostReadings,
            double lostCommands,
            double late,
            double repeated,
            Duration longestDelay,
            List<Outage> outages,
            Duration commandDelay) {
        public static final Messaging RELIABLE = new Messaging(0, 0, 0, 0, Duration.ofMinutes(45), List.of());

        public Messaging {
            outages = List.copyOf(outages);
        }

        public Messaging(
                double lostReadings,
                double lostCommands,
                double late,
                double repeated,
                Duration longestDelay,
                List<Outage> outages) {
            this(lostReadings, lostCommands, late, repeated, longestDelay, outages, Duration.ZERO);
        }
    }

    /** Devices that give all their sun and no reactive power, whatever they are told: named ones, and inverters by lot. */
    public record Disobedience(List<String> named, int drawn) {
        public static final Disobedience NONE = new Disobedience(List.of(), 0);

        public Disobedience {
            named = List.copyOf(named);
        }
    }

    public PlantSettings withSeed(long changed) {
        return new PlantSettings(changed, physics, metering, messaging, disobedience);
    }

    public PlantSettings with(Physics changed) {
        return new PlantSettings(seed, changed, metering, messaging, disobedience);
    }

    public PlantSettings with(Metering changed) {
        return new PlantSettings(seed, physics, changed, messaging, disobedience);
    }

    public PlantSettings with(Messaging changed) {
        return new PlantSettings(seed, physics, metering, changed, disobedience);
    }

    public PlantSettings with(Disobedience changed) {
        return new PlantSettings(seed, physics, metering, messaging, changed);
    }

    /** The imperfections in words, for a report. */
    public String describe() {
        List<String> faults = new ArrayList<>();
        BiConsumer<Double, String> note = (amount, phrase) -> {
            if (amount != 0) {
                BigDecimal rounded = BigDecimal.valueOf(amount).round(new MathContext(6));
                faults.add(phrase.replace("#", rounded.stripTrailingZeros().toPlainString()));
            }
        };
        String side = physics.impedanceError > 0 ? "above" : "below";
        note.accept(100 * Math.abs(physics.impedanceError), "impedances # % " + side + " the model");
        note.accept(100 * physics.impedanceSpread, "impedances spread by up to # %");
        note.accept(physics.sourceDriftPu, "source drifting by up to # pu");
        note.accept(physics.sourceOffsetPu, "source # pu from its record");
        note.accept((double) physics.unregisteredPvHomes, "# homes with unregistered PV");
        note.accept((double) physics.wrongPhaseHomes, "# homes on another phase than recorded");
        note.accept(100 * metering.powerNoise, "# % power noise");
        note.accept(100 * metering.voltageNoise, "# % voltage noise");
        note.accept(100 * metering.sensorError, "# % error in devices' voltage sensors");
        note.accept(100 * metering.unmeteredLoads, "# % of loads unmetered");
        note.accept(100 * metering.netMeters, "# % of loads on net meters");
        note.accept(100 * metering.batchedLoads, "# % of loads read the next morning");
        note.accept((double) metering.faults.size(), metering.faults.size() == 1 ? "a meter fault" : "# meter faults");
        metering.sensors.forEach(sensor -> faults.add("a sensor at " + sensor));
        note.accept(metering.reportsControls ? 0.0 : 1.0, "taps and capacitors unreported");
        note.accept(100 * messaging.lostReadings, "# % of readings lost");
        note.accept(100 * messaging.lostCommands, "# % of commands lost");
        note.accept(100 * messaging.late, "# % of readings late");
        note.accept(100 * messaging.repeated, "# % of readings repeated");
        note.accept(messaging.commandDelay.toMillis() / 1000.0, "commands # s late");
        int disobedient = disobedience.drawn + disobedience.named.size();
        note.accept((double) disobedient, disobedient == 1 ? "a disobedient inverter" : "# disobedient inverters");
        for (Outage outage : messaging.outages) {
            note.accept(outage.length().toSeconds() / 3600.0, "no messages for # h " + outage.when());
        }
        return faults.isEmpty() ? "perfect" : String.join(", ", faults) + " (seed " + seed + ")";
    }
}
