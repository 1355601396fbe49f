package org.feedertwin.cli.live;

import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.feedertwin.cli.option.FeederArgument;
import org.feedertwin.cli.option.RecordingFlags;
import org.feedertwin.cli.print.ExitStatus;
import org.feedertwin.cli.print.TextTable;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.OutputFolder;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.recording.LoadedRecording;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.Observer;
import org.feedertwin.service.PlantTransport;
import org.feedertwin.service.Threads;
import org.feedertwin.service.http.HttpSettings;
import org.feedertwin.service.kafka.KafkaSettings;
import org.feedertwin.service.kafka.KafkaTransport;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.service.simulator.MqttTransport;
import org.feedertwin.service.simulator.Pace;
import org.feedertwin.service.simulator.PortedDevices;
import org.feedertwin.service.simulator.Simulator;
import org.feedertwin.service.simulator.sunspec.SunSpecFleet;
import org.feedertwin.service.simulator.sunspec.WallClockFleet;
import org.feedertwin.twin.TwinSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "simulate",
        header = "Run a simulated feeder that publishes telemetry and obeys commands.",
        description = {
            "Give it the same --clock as the twin. With the default broker it joins one that is already listening."
                    + " It serves its health only if --http-port is given.",
            Configuration.HELP
        },
        footerHeading = "%nExamples:%n",
        footer = {
            "  feedertwin simulate suburb    (after: feedertwin serve suburb --clock event)",
            "  feedertwin simulate feeder.yaml year.csv --mqtt mqtt://localhost --clock wall"
        },
        defaultValueProvider = Configuration.class)
public final class SimulateCommand implements LiveCommand {
    @Mixin
    private FeederArgument feederArgument;

    @Parameters(index = "1", arity = "0..1", paramLabel = "RECORDING", description = RecordingFlags.DESCRIPTION)
    private @Nullable Path recordingFile;

    @Option(
            names = "--wait",
            paramLabel = "SECONDS",
            description = "How long to wait for each decision. By default it waits only for a twin that has answered.")
    private @Nullable Double waitS;

    @Option(
            names = "--sunspec",
            paramLabel = "FILE",
            description =
                    "Offer the devices as Modbus units, and write the file for 'edge' here. It needs --clock wall.")
    private @Nullable Path sitesFile;

    @Option(names = "--sunspec-port", paramLabel = "PORT", description = "Their port on loopback (5020; 0 for any).")
    private int sunspecPort = 5020;

    @Mixin
    private SimulationOptions simulation;

    @Mixin
    private CopiesOption copies;

    @Mixin
    private MqttOptions mqtt;

    @Mixin
    private KafkaOptions kafka;

    @Mixin
    private HttpOptions http;

    @Spec
    private CommandSpec spec;

    @Mixin
    private LiveLines lines;

    @Override
    public Integer call() {
        if (http.hasPort()) {
            return LiveApplication.run(spec, http, http.port());
        }
        try (var process = new LiveProcess()) {
            Launch launch = open(process, HttpSettings.closed(0));
            CompletableFuture<?> finished = process.start(launch, Stream.empty());
            lines.say(launch.greeting());
            Threads.result(finished);
            return ExitStatus.DONE;
        }
    }

    @Override
    public HttpOptions http() {
        return http;
    }

    @Override
    public Launch open(LiveProcess process, HttpSettings address) {
        Pace pace = simulation.pace(waitS == null ? null : TwinOptions.seconds("--wait", waitS));
        LoadedFeeder loaded = feederArgument.load();
        Feeder feeder = loaded.feeder();
        LoadedRecording recording = simulation.recording(loaded, recordingFile);
        List<String> ids = FeederCatalog.idsOfCopies(feeder.id(), copies.count());
        var simulator = new Simulator(
                feeder,
                ids,
                simulation.plant(feeder),
                simulation.playlist(feeder, recording, recordingFile == null, recording.first()),
                pace,
                transport(process),
                (id, result) -> lines.simulated(id, result, feeder.site().timezone()));
        if (sitesFile != null) {
            simulator.through(process.own(offer(feeder, sitesFile)));
        }
        String news = "Simulating " + TextTable.printable(Names.list(ids));
        return new Launch(
                simulator,
                Observer.NONE,
                news + (http.hasPort() ? "; health is at " + address.url() + "/q/health" : ""),
                null);
    }

    private PortedDevices offer(Feeder feeder, Path file) {
        if (simulation.clock() != TwinSettings.Clock.WALL || copies.count() > 1) {
            throw new InputException(
                    "--sunspec needs --clock wall and one copy, since an agent keeps real time; 'demo --sunspec' runs faster");
        }
        var fleet = new SunSpecFleet(feeder, sunspecPort, InstantSource.system());
        lines.say(new OutputFolder(Objects.requireNonNull(file.toAbsolutePath().getParent()))
                .text(file.getFileName().toString(), fleet.sitesFile(Duration.ofSeconds(1)))
                .write());
        return new WallClockFleet(fleet);
    }

    private PlantTransport transport(LiveProcess process) {
        Optional<KafkaSettings> cluster = kafka.settings();
        if (cluster.isPresent()) {
            KafkaOptions.warnOfUnused(spec, "--mqtt");
            lines.say("Using Kafka at " + cluster.get().servers());
            return new KafkaTransport(cluster.get(), simulation.sendsArrays());
        }
        MqttSettings broker = process.own(mqtt.openOrJoin()).settings();
        lines.say("Using MQTT at " + broker.url());
        return new MqttTransport(broker, mqtt.clientId().orElse(null), simulation.sendsArrays());
    }
}
