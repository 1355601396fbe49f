package org.feedertwin.cli.live;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.util.Objects;
import org.feedertwin.cli.option.FeederArgument;
import org.feedertwin.cli.option.FeederOptions;
import org.feedertwin.cli.option.RecordingFlags;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.message.Topic;
import org.feedertwin.format.recording.LoadedRecording;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.host.Solver;
import org.feedertwin.service.http.HttpSettings;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.service.node.MqttField;
import org.feedertwin.service.node.NodeSettings;
import org.feedertwin.service.node.SingleNode;
import org.feedertwin.service.simulator.MqttTransport;
import org.feedertwin.service.simulator.Pace;
import org.feedertwin.service.simulator.Playlist;
import org.feedertwin.service.simulator.Simulator;
import org.feedertwin.service.simulator.sunspec.SteppedChain;
import org.feedertwin.service.store.Store;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.message.Decision;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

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
public final class DemoCommand implements LiveCommand {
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

    @Option(names = "--sunspec", description = "Command the devices through the edge agent and their Modbus registers.")
    private boolean sunspec;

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

    @Spec
    private CommandSpec spec;

    @Override
    public Integer call() {
        return LiveApplication.run(spec, http, http.anyPort());
    }

    @Override
    public HttpOptions http() {
        return http;
    }

    @Override
    public Launch open(LiveProcess process, HttpSettings address) {
        LoadedFeeder loaded = feederOptions.load(Objects.requireNonNullElse(feederName, USUAL_FEEDER));
        Feeder feeder = loaded.feeder();
        LoadedRecording recording = simulation.recording(loaded, recordingFile);
        PlantSettings plant = simulation.plant(feeder);
        Duration quiet = plant.equals(PlantSettings.PERFECT) ? QUIET_OF_PERFECT_PLANT : QUIET_OF_OTHERS;
        TwinSettings settings = twin.settings(simulation.clock(), quiet);
        Solver solver = process.own(twin.solver());
        Pace pace = simulation.pace(solver.deadline().multipliedBy(2).plus(settings.quiet()));

        FeederCatalog catalog = FeederCatalog.of(settings, feeder);
        Store store = process.own(new Store(data != null ? data : temporaryFolder(process), twin.retention()));
        Decision reached = store.archive().state(catalog.ids().get(0)).decision();
        Instant start = reached != null ? reached.validFrom() : firstInterval(feeder, recording);
        Playlist playlist = simulation.playlist(feeder, recording, recordingFile == null, start);

        MqttOptions.Broker opened = process.own(mqtt.open(true, true));
        MqttSettings broker = opened.settings();
        String clientId = mqtt.clientId().orElse(null);
        NodeSettings lasting = NodeSettings.DEFAULT.with(clientId, Long.MAX_VALUE);
        NodeSettings limits = data == null ? lasting.withCleanSession() : lasting;
        var node =
                new SingleNode(catalog, new MqttField(broker, opened.embedded(), store, limits), store, solver, limits);
        var transport = new MqttTransport(broker, clientId, simulation.sendsArrays());
        var simulator = new Simulator(feeder, catalog.ids(), plant, playlist, pace, transport, (id, result) -> {});
        if (sunspec) {
            simulator.through(process.own(new SteppedChain(feeder, 0, broker, temporaryFolder(process))));
        }
        return new Launch(node, lines, greeting(address, broker), simulator);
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

    private static String greeting(HttpSettings address, MqttSettings broker) {
        return "The live page:  " + address.url() + "/\nThe commands:   mosquitto_sub -h "
                + broker.host() + " -p " + broker.port() + " -v -t '"
                + Topic.outbound(null).get(0) + "'\nCtrl-C stops it.";
    }

    private static Path temporaryFolder(LiveProcess process) {
        Path folder = Folders.temporary("feedertwin-demo");
        process.<AutoCloseable>own(() -> Folders.delete(folder));
        return folder;
    }
}
