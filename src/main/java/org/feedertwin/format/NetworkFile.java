package org.feedertwin.format;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.feedertwin.network.Device;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Network;
import org.feedertwin.network.VoltageLimits;
import org.jspecify.annotations.Nullable;

/**
 * What a network file holds, whatever its format.
 *
 * @param devices the inverters that it defines
 * @param limits its own voltage limits, if the format has any
 * @param profiles the daily or yearly shapes of its loads and inverters
 * @param notes what was skipped or assumed, one sentence each
 * @param files every file that was read, so that a change to any can be noticed
 */
public record NetworkFile(
        Network network,
        List<Device> devices,
        @Nullable VoltageLimits limits,
        List<Profile> profiles,
        List<String> notes,
        List<Path> files) {

    public enum Target {
        LOAD,
        GENERATOR,
        DEVICE
    }

    /**
     * The power of one load, generator or device over time: point k lasts from k steps to k + 1 steps after the
     * start, and is {@code kw * active[k]} and {@code kvar * reactive[k]}. Profiles of one shape share its arrays.
     *
     * @param index in the network's loads or generators, or in the devices
     */
    public record Profile(
            Target target, int index, Duration step, double kw, double kvar, double[] active, double[] reactive) {

        /** A shape that is always one. */
        public static double[] steady() {
            return new double[] {1};
        }
    }

    public NetworkFile {
        devices = List.copyOf(devices);
        profiles = List.copyOf(profiles);
        notes = List.copyOf(notes);
        files = List.copyOf(files);
    }

    /** Without the generators that these devices stand for: those of the same name and bus. */
    public NetworkFile withoutGeneratorsOf(List<Device> replacing) {
        List<Generator> all = network.generators();
        List<Generator> kept = all.stream()
                .filter(unit -> replacing.stream()
                        .noneMatch(device -> device.id().equals(unit.name())
                                && device.connection()
                                        .bus()
                                        .equals(unit.connection().bus())))
                .toList();
        List<Profile> shapes = new ArrayList<>();
        for (Profile shape : profiles) {
            int index = shape.target() == Target.GENERATOR ? kept.indexOf(all.get(shape.index())) : shape.index();
            if (index >= 0) {
                shapes.add(new Profile(
                        shape.target(),
                        index,
                        shape.step(),
                        shape.kw(),
                        shape.kvar(),
                        shape.active(),
                        shape.reactive()));
            }
        }
        return new NetworkFile(
                new Network(
                        network.buses(),
                        network.sources(),
                        network.elements(),
                        network.loads(),
                        kept,
                        network.controls(),
                        network.balanced()),
                devices,
                limits,
                shapes,
                notes,
                files);
    }
}
