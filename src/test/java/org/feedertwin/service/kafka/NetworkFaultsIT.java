package org.feedertwin.service.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.Eventually.eventually;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.Logs;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Three brokers and two instances, each instance in a network namespace of its own. The scenario runs in a further
 * namespace that this test makes, so that it touches no network of the machine.
 */
@Tag("long")
class NetworkFaultsIT {
    private static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();
    private static final String HUB = "10.77.0.1";
    private static final String SERVERS = HUB + ":9091," + HUB + ":9092," + HUB + ":9093";
    private static final List<String> FEEDERS = FeederCatalog.idsOfCopies("ieee33", 8);

    @Test
    void aKilledBrokerAndACutOffInstanceLoseNothing(@TempDir Path folder) throws Exception {
        Prerequisites.program("ip");
        Prerequisites.program("nsenter");
        String unshare = Prerequisites.program("unshare").toString();
        Prerequisites.require(
                new ProcessBuilder(unshare, "-rn", "true").start().waitFor() == 0,
                "network namespaces are not allowed here");
        Path log = folder.resolve("scenario.log");
        ProcessBuilder scenario = new ProcessBuilder(
                        unshare, "-rn", JAVA, NetworkFaultsIT.class.getName(), folder.toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        scenario.environment().put("CLASSPATH", System.getProperty("java.class.path"));

        int status = scenario.start().waitFor();

        Files.readAllLines(log).stream()
                .filter(line -> line.startsWith("Every feeder"))
                .forEach(System.out::println);
        assertThat(status).as(Files.readString(log)).isZero();
    }

    public static void main(String[] arguments) {
        var scenario = new Scenario(Path.of(arguments[0]));
        int status = 1;
        try {
            scenario.run();
            status = 0;
        } catch (Exception | AssertionError e) {
            e.printStackTrace();
        } finally {
            scenario.started.forEach(Process::destroyForcibly);
            Runtime.getRuntime().halt(status);
        }
    }

    private static final class Scenario {
        private final Path folder;
        private final List<Process> started = new ArrayList<>();
        private final LoadedFeeder loaded = FeederLoader.load("ieee33");
        private final List<List<Reading>> readings = Metering.readings(
                loaded.feeder(), Recordings.own(loaded).intervals().skip(23).limit(5));

        Scenario(Path folder) {
            this.folder = folder;
        }

        void run() throws Exception {
            Logs.toStandardError();
            shell("ip link set lo up && ip addr add " + HUB + "/32 dev lo");
            String cluster = Uuid.randomUuid().toString();
            List<Process> brokers = new ArrayList<>();
            for (int node = 1; node <= 3; node++) {
                brokers.add(broker(node, cluster));
            }
            try (Admin admin = Admin.create(Map.of("bootstrap.servers", SERVERS))) {
                eventually()
                        .ignoreExceptions()
                        .until(() -> admin.describeCluster().nodes().get().size() == 3);
                // The topics are made while a broker is away, and must get three replicas all the same.
                brokers.get(2).destroy();
                brokers.get(2).waitFor();
                instance(1);
                instance(2);
                eventually()
                        .ignoreExceptions()
                        .until(() -> admin.describeTopics(List.of("feedertwin.telemetry"))
                                        .allTopicNames()
                                        .get()
                                        .get("feedertwin.telemetry")
                                        .partitions()
                                        .get(0)
                                        .replicas()
                                        .size()
                                == 3);
                brokers.set(2, broker(3, cluster));
                eventually().ignoreExceptions().until(() -> {
                    var members = admin.describeConsumerGroups(List.of("feedertwin"))
                            .all()
                            .get()
                            .get("feedertwin")
                            .members();
                    return members.size() == 2
                            && members.stream()
                                    .noneMatch(member -> member.assignment()
                                            .topicPartitions()
                                            .isEmpty())
                            && admin
                                    .describeTopics(admin.listTopics(new ListTopicsOptions().listInternal(true))
                                            .names()
                                            .get())
                                    .allTopicNames()
                                    .get()
                                    .values()
                                    .stream()
                                    .flatMap(topic -> topic.partitions().stream())
                                    .allMatch(partition -> partition.isr().size() == 3);
                });
            }

            try (var wire = new Wire(new KafkaSettings(SERVERS, Map.of()))) {
                interval(wire, 0, "the start", () -> {});
                interval(wire, 1, "a broker's kill", brokers.get(0)::destroyForcibly);
                interval(wire, 2, "that", () -> {});
                interval(wire, 3, "an instance was cut off", () -> shell("ip link set hub1 down"));
                interval(wire, 4, "it came back", () -> shell("ip link set hub1 up"));
                List<Command> expected = Metering.commands(loaded.feeder(), readings);
                FEEDERS.forEach(id -> wire.requireCommands(id, expected));
            }
        }

        /** The fault comes as the last readings are acknowledged, and so while the instances decide. */
        private void interval(Wire wire, int number, String name, Runnable fault) {
            FEEDERS.forEach(id -> wire.send(
                    id, readings.get(number).subList(1, readings.get(number).size())));
            FEEDERS.forEach(id -> wire.send(id, readings.get(number).subList(0, 1)));
            Instant began = Instant.now();
            fault.run();
            FEEDERS.forEach(id -> wire.decisions(id, number + 1));
            System.out.printf(
                    "Every feeder had its decision %.1f s after %s%n",
                    Duration.between(began, Instant.now()).toMillis() / 1e3, name);
        }

        private Process broker(int node, String cluster) throws Exception {
            Path data = folder.resolve("broker" + node);
            if (!Files.exists(data)) {
                new Formatter()
                        .setPrintStream(new PrintStream(OutputStream.nullOutputStream()))
                        .setNodeId(node)
                        .setClusterId(cluster)
                        .addDirectory(data.toString())
                        .setMetadataLogDirectory(data.toString())
                        .setControllerListenerName("CONTROLLER")
                        .setReleaseVersion(MetadataVersion.latestProduction())
                        .run();
            }
            Path settings =
                    Files.writeString(folder.resolve("broker" + node + ".properties"), """
                    process.roles=broker,controller
                    node.id=%d
                    log.dirs=%s
                    listeners=PLAINTEXT://%s:909%1$d,CONTROLLER://127.0.0.1:919%1$d
                    controller.listener.names=CONTROLLER
                    controller.quorum.voters=1@127.0.0.1:9191,2@127.0.0.1:9192,3@127.0.0.1:9193
                    offsets.topic.num.partitions=3
                    transaction.state.log.num.partitions=3
                    log.cleaner.dedupe.buffer.size=2097152
                    """.formatted(node, data, HUB));
            return start(
                    "broker" + node,
                    new ProcessBuilder(
                            JAVA,
                            "-Xmx400m",
                            "-XX:TieredStopAtLevel=1",
                            "-XX:+UseSerialGC",
                            "kafka.Kafka",
                            settings.toString()));
        }

        private void instance(int number) throws IOException {
            var builder = new ProcessBuilder(
                    "unshare",
                    "-n",
                    "sh",
                    "-c",
                    "ip link set lo up && exec \"$@\"",
                    "sh",
                    JAVA,
                    "-XX:TieredStopAtLevel=1",
                    "-XX:+UseSerialGC",
                    "-Djava.io.tmpdir=" + Files.createDirectories(folder.resolve("tmp" + number)),
                    "-jar",
                    "target/feedertwin.jar",
                    "serve",
                    "ieee33",
                    "--copies",
                    "" + FEEDERS.size(),
                    "--kafka",
                    SERVERS,
                    "--clock",
                    "event",
                    "--quiet",
                    "600",
                    "--http-port",
                    "808" + number);
            builder.environment().put("FEEDERTWIN_KAFKA_PARTITIONS", "2");
            long pid = start("instance" + number, builder).pid();
            eventually()
                    .until(() -> !Files.readSymbolicLink(Path.of("/proc/" + pid + "/ns/net"))
                            .equals(Files.readSymbolicLink(Path.of("/proc/self/ns/net"))));
            shell(
                    ("ip link add hub%d type veth peer name own netns %d && ip addr add 10.77.%1$d.1/24 dev hub%1$d && ip link set hub%1$d up"
                                    + " && nsenter -t %2$d -n sh -c 'ip addr add 10.77.%1$d.2/24 dev own && ip link set own up && ip route add default via 10.77.%1$d.1'")
                            .formatted(number, pid));
        }

        private Process start(String name, ProcessBuilder builder) throws IOException {
            started.add(builder.redirectErrorStream(true)
                    .redirectOutput(folder.resolve(name + ".log").toFile())
                    .start());
            return started.get(started.size() - 1);
        }

        private static void shell(String command) {
            try {
                assertThat(new ProcessBuilder("sh", "-c", command)
                                .inheritIO()
                                .start()
                                .onExit()
                                .join()
                                .exitValue())
                        .as(command)
                        .isZero();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
