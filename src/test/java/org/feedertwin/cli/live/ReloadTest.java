package org.feedertwin.cli.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.feedertwin.testing.Eventually.eventually;
import static org.feedertwin.testing.TwoHomes.start;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedertwin.cli.option.FeederOptions;
import org.feedertwin.format.InputException;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.mqtt.EmbeddedBroker;
import org.feedertwin.testing.MqttProbe;
import org.feedertwin.testing.RunningNode;
import org.feedertwin.testing.TwoHomes;
import org.feedertwin.twin.Twin;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** Feeder files that change under a running service. */
class ReloadTest {
    @TempDir
    Path folder;

    private FeederCatalog catalog(Path... named) {
        var options = new FeederOptions();
        new CommandLine(options).parseArgs();
        return new FeederCatalog(
                new FeederFiles(Stream.of(named).map(Path::toString).toList(), options), RunningNode.EVENT_CLOCK, 1);
    }

    /** A change is taken up once it has stood still, which for a new feeder takes three looks at most. */
    private static Set<String> settle(FeederCatalog catalog) {
        return Stream.generate(catalog::refresh).limit(3).flatMap(Set::stream).collect(Collectors.toSet());
    }

    private static void edit(Path file, String old, String changed) throws IOException {
        Files.writeString(file, Files.readString(file).replace(old, changed));
    }

    @Test
    void aBrokenFileLeavesTheOldModelInForceUntilItIsMended() throws IOException {
        Path devices = TwoHomes.copy(folder, "a").resolve("devices.csv");
        FeederCatalog catalog = catalog(folder.resolve("a/feeder.yaml"));
        Twin old = catalog.twin("a").orElseThrow();

        edit(devices, "home2", "nowhere");
        assertThat(settle(catalog)).isEmpty();
        assertThat(catalog.twin("a")).containsSame(old);
        assertThat(catalog.problem("a").orElseThrow()).contains("devices.csv", "nowhere");

        edit(devices, "nowhere", "home1");
        assertThat(catalog.refresh()).as("it may be half written").isEmpty();
        assertThat(catalog.refresh()).containsExactly("a");
        assertThat(catalog.twin("a")
                        .orElseThrow()
                        .feeder()
                        .devices()
                        .get(1)
                        .connection()
                        .bus())
                .isEqualTo("home1");
        assertThat(catalog.problem("a")).isEmpty();
    }

    @Test
    void belowAFolderFeedersComeAndGoAndABrokenOneStopsNoOther() throws IOException {
        TwoHomes.copy(folder, "a");
        Path broken = TwoHomes.copy(folder.resolve("north"), "b").resolve("feeder.yaml");
        edit(broken, "0.4", "four");
        FeederCatalog catalog = catalog(folder);
        assertThat(catalog.ids()).containsExactly("a");
        assertThatThrownBy(() -> catalog(broken))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("four");

        edit(broken, "four", "0.4");
        eventually().until(() -> catalog.refresh().contains("b"));
        TwoHomes.copy(folder, "c");
        TwoHomes.copy(folder.resolve("twice"), "b");
        Files.delete(folder.resolve("a/feeder.yaml"));
        assertThat(settle(catalog)).containsExactlyInAnyOrder("a", "c");
        assertThat(catalog.ids()).containsExactly("b", "c");
    }

    @Test
    void aRunningNodeDecidesWithTheChangedFileAndKeepsItsSequence() throws Exception {
        Path feeders = folder.resolve("feeders");
        Path devices = TwoHomes.copy(feeders, "a").resolve("devices.csv");
        try (var broker = EmbeddedBroker.onLoopback(0);
                var probe = new MqttProbe(broker.access().url().getPort()).subscribeToTwin();
                var node = RunningNode.on(broker.access(), folder.resolve("data"))
                        .serving(catalog(feeders))
                        .ready()) {
            probe.publish("feedertwin/v1/a/telemetry", TwoHomes.readings(start(0)));
            probe.awaitDecision("a", start(1));

            edit(devices, "pv1,", "pv3,");
            TwoHomes.copy(feeders, "b");
            eventually()
                    .until(() -> node.host()
                                    .feeder("a")
                                    .orElseThrow()
                                    .twin()
                                    .feeder()
                                    .devices()
                                    .get(0)
                                    .id()
                                    .equals("pv3")
                            && node.host().feeder("b").isPresent());
            probe.publish(
                    "feedertwin/v1/a/telemetry", TwoHomes.readings(start(1)).replace("pv1", "pv3"));
            probe.send("feedertwin/v1/b/telemetry", TwoHomes.readings(start(0)), true);

            assertThat(probe.await("a/command/pv3", 1)
                            .get(0)
                            .json()
                            .get("sequence")
                            .asLong())
                    .isEqualTo(2);
            assertThat(probe.awaitDecision("b", start(1)).get("sequence").asLong())
                    .isOne();
        }
    }
}
