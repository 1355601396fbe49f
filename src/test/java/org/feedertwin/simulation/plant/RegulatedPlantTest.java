package org.feedertwin.simulation.plant;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.feedertwin.dispatch.Dispatcher;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.Account;
import org.feedertwin.simulation.Policy;
import org.feedertwin.simulation.Replay;
import org.feedertwin.simulation.ReplaySettings;
import org.feedertwin.testing.Feeders;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RegulatedPlantTest {
    private static final Instant NOON = Instant.parse("2025-06-01T12:00:00Z");

    @TempDir
    Path folder;

    /** A regulator that holds 120 V in a band of 2 V, at the end of a line, under a load that a reading sets. */
    private Feeder regulated() throws IOException {
        return FeederLoader.load(Files.writeString(folder.resolve("regulated.dss"), """
                        New Circuit.regulated basekv=12.47 bus1=head pu=1
                        New Line.trunk bus1=head bus2=before r1=1.5 x1=2 r0=1.5 x0=2 c1=0 c0=0 length=1
                        New Transformer.reg phases=3 buses=[before after] kvs=[12.47 12.47] kvas=[9000 9000] xhl=0.01 %loadloss=0.001
                        New RegControl.relay transformer=reg winding=2 vreg=120 band=2 ptratio=60
                        New Load.reg bus1=after kv=12.47 kw=1000 pf=0.95
                        Set VoltageBases=[12.47]
                        CalcVoltageBases
                        """))
                .feeder();
    }

    private static List<Reading> run(Plant plant, Feeder feeder, int interval, double loadKw) {
        var conditions = Conditions.builder(feeder).load(0, loadKw).build();
        return plant.run(new Recording.Interval(NOON.plusSeconds(1800L * interval), conditions)).deliveries().stream()
                .map(Delivery::reading)
                .toList();
    }

    @Test
    void aRegulatorHoldsItsBandReportsItsTapAndStaysWhereItWasLeft() throws IOException {
        Feeder feeder = regulated();
        var plant = new Plant(feeder, PlantSettings.PERFECT);

        List<Reading> heavy = run(plant, feeder, 0, 4000);
        List<Reading> lighter = run(plant, feeder, 1, 3400);

        int tap = ((Reading.Tap) heavy.get(0)).tap();
        assertThat(heavy)
                .extracting(Reading::device)
                .as("they share a name")
                .containsExactly("transformer.reg", "load.reg");
        assertThat(((Reading.Power) heavy.get(1)).vVolts() / 60).isBetween(119.0, 121.0);
        assertThat(((Reading.Tap) lighter.get(0)).tap()).isEqualTo(tap);
        assertThat(((Reading.Tap) run(new Plant(feeder, PlantSettings.PERFECT), feeder, 1, 3400)
                                .get(0))
                        .tap())
                .as("from neutral")
                .isLessThan(tap);
    }

    @Test
    void aRegulatorCanBeMadeSilent() throws IOException {
        Feeder feeder = regulated();
        var plant = new Plant(feeder, PlantSettings.PERFECT.with(new PlantSettings.Metering(0, 0, 0, false)));

        assertThat(run(plant, feeder, 0, 4000)).hasOnlyElementsOfType(Reading.Power.class);
    }

    /** The regulator taps down from a high source, which leaves the farm more room than it has at fixed taps. */
    @Test
    void hindsightCountsOnTheRegulator() throws IOException {
        Files.writeString(folder.resolve("spur.dss"), """
                New Circuit.spur basekv=12.47 bus1=head pu=1.04
                New Transformer.reg phases=3 buses=[head after] kvs=[12.47 12.47] kvas=[9000 9000] xhl=0.01 %loadloss=0.001
                New RegControl.relay transformer=reg winding=2 vreg=120 band=2 ptratio=60
                New Line.trunk bus1=after bus2=end r1=3 x1=2 r0=3 x0=2 c1=0 c0=0 length=1
                Set VoltageBases=[12.47]
                CalcVoltageBases
                """);
        Files.writeString(folder.resolve("devices.csv"), "id,type,bus,phases,kva,kvar\nfarm,pv,end,abc,5000,0\n");
        Feeder feeder = FeederLoader.load(Files.writeString(
                        folder.resolve("feeder.yaml"),
                        "network: spur.dss\ndevices: devices.csv\nvoltage: {min: 0.95, max: 1.05}\n"))
                .feeder();
        Conditions noon = Feeders.sun(feeder, 1);

        Account account = new Replay(
                        feeder,
                        () -> Stream.of(new Recording.Interval(NOON, noon)),
                        ReplaySettings.DEFAULT.withPolicies(List.of(Policy.HINDSIGHT)))
                .run()
                .account(Policy.HINDSIGHT);

        double curtailedAtFixedTapsKwh = new Dispatcher(feeder).solve(noon).curtailedKw() / 2;
        assertThat(account.violationIntervals()).isZero();
        assertThat(account.vMaxPu()).isCloseTo(1.05, within(1e-4));
        assertThat(account.curtailedKwh()).isLessThan(curtailedAtFixedTapsKwh - 500);
    }
}
