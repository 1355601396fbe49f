package org.feedertwin.cli.option;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.feedertwin.format.InputException;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Inverter;
import org.feedertwin.network.Lever;
import org.feedertwin.simulation.SolarFleet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say where PV is put, and what it accepts. */
public final class SolarOptions {
    private static final double USUAL_PCT = 60;

    @Option(
            names = "--pv-on-pct",
            paramLabel = "N",
            description = "Put inverters on this share of the loads, drawn by --seed, in place of the feeder's own.")
    private @Nullable Double loadsPct;

    @Option(
            names = "--pv-accepts",
            paramLabel = "LIST",
            split = "[, ]",
            splitSynopsisLabel = ",",
            description =
                    "What those accept: any of limit, export-limit, reactive and curves. Default: limit,reactive,curves.")
    private List<String> accepts = new ArrayList<>();

    public boolean isGiven() {
        return loadsPct != null || !accepts.isEmpty();
    }

    public double loadsPct() {
        return Objects.requireNonNullElse(loadsPct, USUAL_PCT);
    }

    public SolarFleet fleet(Feeder feeder, long seed) {
        Set<Lever> levers = accepts.isEmpty()
                ? Set.of(Lever.LIMIT, Lever.REACTIVE, Lever.CURVES)
                : accepts.stream()
                        .map(word -> Choices.of("--pv-accepts", word, Lever.class))
                        .collect(Collectors.toSet());
        if (!new Inverter(1, 1).levers().containsAll(levers)) {
            throw new InputException("--pv-accepts: an inverter takes only limit, export-limit, reactive and curves");
        }
        try {
            return new SolarFleet(feeder, loadsPct(), seed, levers);
        } catch (IllegalArgumentException e) {
            throw new InputException(String.valueOf(e.getMessage()));
        }
    }

    /** What the user should know of the sun that the inverters get. */
    public static List<String> warnings(SolarFleet fleet) {
        return fleet.hasRecordedSun()
                ? List.of()
                : List.of(
                        "The feeder has no inverter of its own, so the sun is a synthetic clear sky at its location.");
    }
}
