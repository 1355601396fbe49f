package org.feedertwin.cli.study;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedertwin.format.InputException;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.VoltageLimits;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Options that replace a feeder's own limits for one study. */
final class LimitOptions {
    private static final double HIGHEST_PU = 2;

    @Option(names = "--v-min", paramLabel = "PU", description = "The lowest voltage allowed. By default the feeder's.")
    private @Nullable Double minPu;

    @Option(names = "--v-max", paramLabel = "PU", description = "The highest voltage allowed. By default the feeder's.")
    private @Nullable Double maxPu;

    @Option(names = "--ignore-ratings", description = "Let branches carry more than their ratings.")
    private boolean ignoreRatings;

    Feeder applyTo(Feeder feeder) {
        Feeder.Rules own = feeder.rules();
        Map<String, VoltageLimits.Band> byBus = new HashMap<>(own.voltage().byBus());
        Set<String> sources = feeder.network().sources().stream()
                .map(source -> source.terminal().bus())
                .collect(Collectors.toSet());
        // No limit holds at a source, where a case often states a band of one value.
        byBus.replaceAll((bus, band) -> sources.contains(bus) ? band : changed(band));
        VoltageLimits voltage = new VoltageLimits(changed(own.voltage().general()), byBus);
        return feeder.withRules(
                new Feeder.Rules(voltage, own.enforceRatings() && !ignoreRatings, own.fairness(), own.interval()));
    }

    private VoltageLimits.Band changed(VoltageLimits.Band own) {
        if (!Stream.of(minPu, maxPu).filter(Objects::nonNull).allMatch(given -> given > 0 && given <= HIGHEST_PU)) {
            throw new InputException("--v-min and --v-max are in per unit, above 0 and at most 2");
        }
        var band = new VoltageLimits.Band(minPu == null ? own.minPu() : minPu, maxPu == null ? own.maxPu() : maxPu);
        if (band.minPu() > band.maxPu()) {
            throw new InputException(
                    "--v-min and --v-max leave no voltage between " + band.minPu() + " and " + band.maxPu() + " pu");
        }
        return band;
    }
}
