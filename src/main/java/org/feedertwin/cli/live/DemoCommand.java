package org.feedertwin.cli.live;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.util.Comparator;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.feedertwin.cli.option.FeederArgument;
import org.feedertwin.cli.option.FeederOptions;
import org.feedertwin.cli.option.RecordingFlags;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.message.Topic;
import org.feedertwin.format.recording.LoadedRecording;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.Solver;
import org.feedertwin.service.http.HttpSettings;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.service.node.NodeSettings;
import org.feedertwin.service.node.SingleNode;
import org.feedertwin.service.simulator.MqttTransport;
import org.feedertwin.service.simulator.Pace;
import org.feedertwin.service.simulator.Playlist;
import org.feedertwin.service.simulator.Simulator;
import org.feedertwin.service.store.Store;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.message.Decision;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "demo",
        header = "Run a broker, a simulated feeder, its twin and the live page in one process.",
        description = {
            "Without FEEDER it plays the bundled suburb from the morning on, a day a minute, until Ctrl-C.",
            Configuration.HELP
        },
        footerHeading = "%nExamples:%n",
        footer = {"  feedertwin demo", "  feedertwin demo feeder.yaml fortnight.csv --speed 7200 --intervals 96"},
        defaultValueProvider = Configuration.class)
public final class DemoCommand implements Callable<Integer> {
    private static final String USUAL_FEEDER = "suburb";
    private static final LocalTime MORNING = LocalTime.of(6, 0);

    /** A perfect plant completes every interval, so a long wait costs nothing and no pause can split one. */
    private static final Duration QUIET_OF_PERFECT_PLANT = Duration.ofSeconds(30);

    private static final Duration QUIET_OF_OTHERS = Duration.ofMillis(700);

    @Parameters(index = "0", arity = "0..1", paramLabel = "FEEDER", description = FeederArgument.DESCRIPTION)
    private @Nullable String feederName;

    @Parameters(index = "1", arity = "0..1", paramLabel = "RECORDING", description = RecordingFlags.DESCRIPTION)
    private @Nullable Path recordingFile;

    @Option(names = "--data", paramLabel = "DIR", description = "Keep history and state here (a temporary folder).")
    private @Nullable Path data;

    @Mixin
    private FeederOptions feederOptions;

    @Mixin
    private SimulationOptions simulation;

    @Mixin
    private TwinOptions twin;

    @Mixin
    private MqttOptions mqtt;

    @Mixin
    private HttpOptions http;

    @Mixin
    private LiveLines lines;

    @Override
    public Integer call() throws IOException {
        try (var process = new LiveProcess()) {
            LoadedFeeder loaded = feederOptions.load(Objects.requireNonNullElse(feederName, USUAL_FEEDER));
            Feeder feeder = loaded.feeder();
            LoadedRecording recording = simulation.recording(loaded, recordingFile);
            PlantSettings plant = simulation.plant(feeder);
            Duration quiet = plant.equals(PlantSettings.PERFECT) ? QUIET_OF_PERFECT_PLANT : QUIET_OF_OTHERS;
            TwinSettings settings = twin.settings(simulation.clock(), quiet);
            Solver solver = process.own(twin.solver());
            Pace pace = simulation.pace(solver.deadline().multipliedBy(2).plus(settings.quiet()));
            HttpSettings address = http.settingsOnAnyPort();

            FeederCatalog catalog = FeederCatalog.of(settings, feeder);
            Store store = process.own(new Store(data != null ? data : temporaryFolder(process), twin.retention()));
            Decision reached = store.archive().state(catalog.ids().get(0)).decision();
            Instant start = reached != null ? reached.validFrom() : firstInterval(feeder, recording);
            Playlist playlist = simulation.playlist(feeder, recording, recordingFile == null, start);

            MqttSettings broker = process.own(mqtt.openOnAnyPort()).settings();
            String clientId = mqtt.clientId().orElse(null);
            NodeSettings limits = NodeSettings.DEFAULT.with(clientId, Long.MAX_VALUE);
            var node =
                    new SingleNode(catalog, broker, store, solver, data == null ? limits.withCleanSession() : limits);
            var transport = new MqttTransport(broker, clientId, simulation.sendsArrays());
            var simulator = new Simulator(feeder, catalog.ids(), plant, playlist, pace, transport, (id, result) -> {});
            return process.run(node, address, lines, () -> {
                announce(address, broker);
                process.runBeside(simulator, node);
            });
        }
    }

    private Instant firstInterval(Feeder feeder, LoadedRecording recording) {
        return feederName != null
                ? recording.first()
                : recording
                        .first()
                        .atZone(feeder.site().timezone())
                        .with(MORNING)
                        .toInstant();
    }

    private void announce(HttpSettings address, MqttSettings broker) {
        lines.say("The live page:  " + address.url() + "/");
        lines.say("The commands:   mosquitto_sub -h " + broker.url().getHost() + " -p "
                + broker.url().getPort() + " -v -t '" + Topic.outbound(null).get(0) + "'");
        lines.say("Ctrl-C stops it.");
    }

    private static Path temporaryFolder(LiveProcess process) throws IOException {
        Path folder = Files.createTempDirectory("feedertwin-demo");
        process.<AutoCloseable>own(() -> {
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(file);
                }
            }
        });
        return folder;
    }
}
