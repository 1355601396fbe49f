package org.feedertwin.service;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.Function;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.simulation.plant.Delivery;
import org.feedertwin.simulation.plant.Plant;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.twin.Event;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.TwinState;
import org.junit.jupiter.api.Test;

class SharedModelTest {
    @Test
    void feedersThatDifferByTheirIdsShareOneModelAndDecideAsIfAlone() {
        Feeder first = FeederLoader.load("suburb").feeder();
        Feeder second = FeederLoader.load("suburb").feeder().withId("second");
        Feeder tighter = second.withId("tighter").withRules(second.rules().withVoltage(VoltageLimits.of(0.94, 1.08)));
        TwinSettings settings = TwinSettings.DEFAULT.withCaution(1.5);
        var catalog = FeederCatalog.of(settings, first, second, tighter);
        Twin sharing = catalog.twin("second").orElseThrow();
        List<Recording.Interval> noon = Recordings.own(FeederLoader.load("suburb"))
                .intervals()
                .skip(24)
                .limit(1)
                .toList();
        Function<Twin, TwinState> decided = twin -> twin.step(
                        TwinState.INITIAL,
                        new Event.Readings(
                                noon.get(0).start().plusSeconds(1800),
                                new Plant(first, PlantSettings.PERFECT)
                                        .run(noon.get(0)).deliveries().stream()
                                                .map(Delivery::reading)
                                                .toList()))
                .state();

        assertThat(sharing.feeder().network()).isSameAs(first.network());
        assertThat(catalog.twin("tighter").orElseThrow().feeder()).isEqualTo(tighter);
        decided.apply(catalog.twin("suburb").orElseThrow());
        assertThat(decided.apply(sharing).commands())
                .isNotEmpty()
                .isEqualTo(decided.apply(new Twin(second, settings)).commands());
    }
}
