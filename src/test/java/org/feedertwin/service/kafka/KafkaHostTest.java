package org.feedertwin.service.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.feedertwin.testing.Eventually.eventually;

import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.StringSerializer;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.format.message.Rejection;
import org.feedertwin.format.message.TelemetryJson;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.FeederSources;
import org.feedertwin.service.Host;
import org.feedertwin.service.Observer;
import org.feedertwin.service.PlantTransport;
import org.feedertwin.service.Threads;
import org.feedertwin.service.history.DecisionRecord;
import org.feedertwin.service.history.History;
import org.feedertwin.service.host.ActRequest;
import org.feedertwin.service.host.Solver;
import org.feedertwin.simulation.Policy;
import org.feedertwin.simulation.Replay;
import org.feedertwin.simulation.ReplaySettings;
import org.feedertwin.simulation.plant.Delivery;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.Plant;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.simulation.plant.PlantStep;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.twin.Receipt;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.OperatorAct;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Test;

/** Against a real broker. */
class KafkaHostTest {
    private static final String ID = Street.ID;
    private static final int NOON = 24;
    private static final Duration LONG = Duration.ofMinutes(2);
    private static final FeederCatalog CATALOG = FeederCatalog.of(Street.EVENT_CLOCK, Street.FEEDER);

    private final TestBroker broker = TestBroker.shared();

    static KafkaHost ready(KafkaHost host, Observer observer) {
        host.start(observer);
        eventually().until(() -> host.readiness().up());
        return host;
    }

    private static KafkaHost host(KafkaSettings settings, FeederCatalog catalog, Solver solver, int port) {
        return ready(new KafkaHost(settings, catalog, solver, "127.0.0.1:" + port, Long.MAX_VALUE), Observer.NONE);
    }

    @Test
    void aDayThroughKafkaIsTheSameAsItsReplay() {
        List<IntervalResult> replayed = new ArrayList<>();
        new Replay(
                        Street.FEEDER,
                        () -> IntStream.range(0, 48).mapToObj(Street::interval),
                        ReplaySettings.DEFAULT.withPolicies(List.of(Policy.TWIN)))
                .run(results -> replayed.add(results.get(Policy.TWIN)));

        KafkaSettings settings = broker.fleet(2);
        var plant = new Plant(Street.FEEDER, PlantSettings.PERFECT);
        var heard = new AtomicInteger();
        List<IntervalResult> live = new ArrayList<>();
        try (var host = host(settings, CATALOG, new Solver(LONG), 1);
                var transport = new KafkaTransport(settings, false)) {
            transport.open(Set.of(ID), new PlantTransport.Listener() {
                @Override
                public void command(String feeder, Command command) {
                    plant.accept(command);
                    heard.incrementAndGet();
                }

                @Override
                public void decision(String feeder, Decision decision) {}

                @Override
                public void rejected(String feeder, Rejection rejection) {}
            });
            eventually().until(() -> transport.readiness().up());
            transport.sendStart(ID, Street.start(0)).join();
            for (int k = 0; k < 48; k++) {
                int expected = (k + 1) * Street.FEEDER.devices().size();
                eventually().until(() -> heard.get() == expected);
                PlantStep step = plant.run(Street.interval(k));
                live.add(step.result());
                transport
                        .send(
                                ID,
                                step.deliveries().stream()
                                        .map(Delivery::reading)
                                        .toList())
                        .join();
            }
            eventually().until(() -> host.history(ID).decisions(100).size() == 49);
        }
        assertThat(live).isEqualTo(replayed);
    }

    @Test
    void deadlinesFireForAFeederThatNeverReportsAndForOneThatFallsSilent() {
        KafkaSettings mute = broker.fleet(1);
        KafkaSettings silenced = broker.fleet(1);
        var impatient = FeederCatalog.of(Street.EVENT_CLOCK.withQuiet(Duration.ofSeconds(1)), Street.FEEDER);
        try (var onTheWall = host(mute, FeederCatalog.of(TwinSettings.DEFAULT, Street.FEEDER), new Solver(LONG), 1);
                var onEvents = host(silenced, impatient, new Solver(LONG), 2);
                var muteWire = new Wire(mute);
                var wire = new Wire(silenced)) {
            List<Reading> last = Street.readings(NOON + 1).subList(0, 1);
            for (List<Reading> readings : List.of(Street.readings(NOON), last)) {
                wire.send(silenced.topics().telemetry(), null, ID, TelemetryJson.write(readings));
            }

            assertThat(wire.decisions(ID, 2))
                    .extracting(Decision::validFrom)
                    .containsExactly(Street.start(NOON + 1), Street.start(NOON + 2));
            assertThat(muteWire.decisions(ID, 1).get(0).sequence()).isEqualTo(1);
            assertThat(muteWire.await(
                            mute.topics().commands(),
                            ID,
                            Street.FEEDER.devices().size()))
                    .isNotEmpty();
        }
    }

    @Test
    void aBrokerRestartLosesNothingAndShowsOnlyInReadiness() {
        KafkaSettings settings = broker.fleet(2);
        var tally = new Tally();
        List<Reading> readings = Street.readings(NOON + 1);
        int half = readings.size() / 2;
        try (var host = ready(
                        new KafkaHost(
                                settings,
                                CATALOG,
                                new Solver(LONG),
                                "127.0.0.1:1",
                                Long.MAX_VALUE,
                                Duration.ofSeconds(30)),
                        tally);
                var wire = new Wire(settings);
                var latecomer =
                        new KafkaHost(broker.fleet(1), CATALOG, new Solver(LONG), "127.0.0.1:2", Long.MAX_VALUE)) {
            wire.send(ID, Street.readings(NOON));
            wire.send(ID, readings.subList(0, half));
            wire.decisions(ID, 1);

            broker.stop();
            try {
                latecomer.start(Observer.NONE);
                eventually().until(() -> !host.readiness().up());
                assertThat(host.readiness().detail()).contains(broker.address());
                assertThat(tally.brokers).containsEntry("kafka", false);
                assertThat(host.liveness().up()).isTrue();
                assertThat(latecomer.readiness().up()).isFalse();
                assertThatThrownBy(() ->
                                host.apply(ID, new ActRequest(new OperatorAct.SetMode(Mode.SHADOW), "test", null)))
                        .isInstanceOf(Host.UnavailableException.class);
            } finally {
                broker.start();
            }
            wire.send(ID, readings.subList(half, readings.size()));
            wire.send(ID, Street.readings(NOON + 2));

            wire.requireCommands(ID, Street.commands(NOON, 3));
            eventually()
                    .until(() -> host.readiness().up() && latecomer.readiness().up());
        }
    }

    @Test
    void instancesShareTheFeedersAndHandThemOver() {
        KafkaSettings settings = broker.fleet(2);
        var catalog = new FeederCatalog(FeederSources.fixed(List.of(Street.FEEDER)), Street.EVENT_CLOCK, 6);
        try (var first = host(settings, catalog, new Solver(LONG), 1);
                var wire = new Wire(settings)) {
            catalog.ids().forEach(id -> wire.send(id, Street.readings(NOON)));
            catalog.ids().forEach(id -> wire.decisions(id, 1));
            String moved;
            try (var second = host(settings, catalog, new Solver(LONG), 2)) {
                eventually()
                        .until(() -> !second.feeders().isEmpty()
                                && first.feeders().size() + second.feeders().size() == 6);
                moved = second.feeders().get(0).id();

                assertThat(first.feeders()).isNotEmpty();
                eventually()
                        .ignoreExceptions()
                        .until(() -> first.owner(moved).equals(Optional.of(URI.create("http://127.0.0.1:2"))));
                assertThat(second.owner(moved)).isEmpty();
                assertThat(first.owner("unknown")).isEmpty();
                assertThat(second.peers()).containsExactly(URI.create("http://127.0.0.1:1"));
                assertThat(second.apply(moved, new ActRequest(new OperatorAct.SetMode(Mode.FALLBACK), "kim", null))
                                .sequence())
                        .isEqualTo(2);
            }
            eventually().until(() -> first.feeders().size() == 6);

            assertThat(first.history(moved).acts(10))
                    .extracting(RecordedAct::by)
                    .containsExactly("kim");
            assertThat(first.history(moved).decisions(10))
                    .extracting(Decision::mode)
                    .containsExactly(Mode.FALLBACK, Mode.ACTIVE);
        }
    }

    @Test
    void closingFinishesTheDecisionInHandEvenFromAForeignPartitioner() throws Exception {
        KafkaSettings settings = broker.fleet(2);
        var begun = new CountDownLatch(1);
        var released = new CompletableFuture<Void>();
        var solver = new Solver(LONG, (twin, state, event) -> {
            begun.countDown();
            released.join();
            return twin.step(state, event);
        });
        try (var host = host(settings, CATALOG, solver, 1);
                var wire = new Wire(settings)) {
            int wrong = 1 - Topics.partitionOf(ID, 2);
            wire.send(settings.topics().telemetry(), wrong, ID, TelemetryJson.write(Street.readings(NOON)));
            assertThat(begun.await(2, TimeUnit.MINUTES)).isTrue();

            Thread closer = Threads.start("closer", host::close);
            eventually().until(() -> closer.getState() == Thread.State.TIMED_WAITING);
            released.complete(null);
            closer.join();

            wire.requireCommands(ID, Street.commands(NOON, 1));
        }
    }

    @Test
    void livenessFailsWhileAStreamThreadStandsStill() {
        KafkaSettings settings = broker.fleet(1);
        var released = new CompletableFuture<Void>();
        var hanging = new Observer() {
            @Override
            public void received(String feeder, Receipt receipt) {
                released.join();
            }
        };
        try (var host = ready(
                        new KafkaHost(
                                settings,
                                CATALOG,
                                new Solver(LONG),
                                "127.0.0.1:1",
                                Long.MAX_VALUE,
                                Duration.ofSeconds(1)),
                        hanging);
                var wire = new Wire(settings)) {
            try {
                wire.send(ID, Street.readings(NOON).subList(0, 1));
                eventually().until(() -> !host.liveness().up());
            } finally {
                released.complete(null);
            }
            eventually().until(() -> host.liveness().up());
        }
    }

    @Test
    void topicsFollowTheTelemetrysPartitionsAndAMismatchIsNamed() throws Exception {
        KafkaSettings settings = broker.fleet(5);
        Topics topics = settings.topics();
        Admin admin = Admin.create(settings.admin());
        try (admin;
                var host = new KafkaHost(settings, CATALOG, new Solver(LONG), "127.0.0.1:1", Long.MAX_VALUE)) {
            admin.createTopics(List.of(
                            new NewTopic(topics.telemetry(), 2, (short) 1), new NewTopic(topics.acts(), 1, (short) 1)))
                    .all()
                    .get();
            host.start(Observer.NONE);

            eventually()
                    .until(() ->
                            host.readiness().detail().contains(topics.acts() + " has 1 partitions, and must have 2"));
            assertThat(admin.describeTopics(List.of(topics.rerouted()))
                            .allTopicNames()
                            .get()
                            .get(topics.rerouted())
                            .partitions())
                    .hasSize(2);
        }
    }

    @Test
    void theHistoryOutlastsAnInstanceAndIsExported() {
        var settings = new KafkaSettings(
                broker.address(),
                Map.of("partitions", "2", "request.timeout.ms", "60000", "replication.factor", "-1", "acks", "all"));
        for (int k = NOON; k < NOON + 2; k++) {
            try (var host = host(settings, CATALOG, new Solver(LONG), 1);
                    var wire = new Wire(settings)) {
                wire.send(ID, Street.readings(k));
                wire.decisions(ID, k - NOON + 1);
                History history = host.history(ID);
                int made = k - NOON + 1;
                eventually()
                        .untilAsserted(() -> assertThat(history.records(Street.start(NOON), Street.start(NOON + 9)))
                                .hasSize(made)
                                .allMatch(DecisionRecord::hasForecast));
                assertThat(history.days())
                        .singleElement()
                        .satisfies(day -> assertThat(day.score().intervals()).isEqualTo(made));
            }
        }

        List<Reading> kept = new ArrayList<>();
        new HistoryTopic(settings).read(ID, Instant.EPOCH, Instant.now(), entry -> kept.addAll(entry.readings()));
        assertThat(kept)
                .containsExactlyInAnyOrderElementsOf(Stream.of(NOON, NOON + 1)
                        .flatMap(k -> Street.readings(k).stream())
                        .toList());
        assertThat(CommandRun.of("score", "suburb", "--id", ID, "--kafka", broker.address(), "--json")
                        .json()
                        .get("intervals")
                        .asInt())
                .isEqualTo(2);
        assertThat(CommandRun.of("export", "suburb", "--kafka", broker.address())
                        .err())
                .contains("no history of 'suburb'");
    }

    /** The brokers would leave it open for a quarter of an hour, and no feeder could be restored meanwhile. */
    @Test
    void aTransactionThatALostInstanceLeftOpenIsAbortedAndNoOtherIs() {
        KafkaSettings settings = broker.fleet(1);
        String fleet = settings.topics().namespace();
        try (var first = host(settings, CATALOG, new Solver(LONG), 1)) {
            assertThat(first.liveness().up()).isTrue();
        }
        try (var foreign = inTransaction(
                        settings, fleet + "-billing", settings.topics().history());
                var lost = inTransaction(settings, fleet + "-" + UUID.randomUUID() + "-1", fleet + "-twins-changelog");
                var next = host(settings, CATALOG, new Solver(LONG), 2);
                var wire = new Wire(settings)) {
            wire.send(ID, Street.readings(NOON));

            wire.requireCommands(ID, Street.commands(NOON, 1));
            assertThat(next.liveness().up()).isTrue();
            assertThatThrownBy(lost::commitTransaction).isInstanceOf(KafkaException.class);
            foreign.commitTransaction();
        }
    }

    private static KafkaProducer<String, String> inTransaction(KafkaSettings settings, String id, String topic) {
        var producer = new KafkaProducer<>(
                Map.of(
                        "bootstrap.servers",
                        settings.servers(),
                        "transactional.id",
                        id,
                        "transaction.timeout.ms",
                        900_000),
                new StringSerializer(),
                new StringSerializer());
        producer.initTransactions();
        producer.beginTransaction();
        producer.send(new ProducerRecord<>(topic, ID + "/state/0", "never committed"));
        producer.flush();
        return producer;
    }
}
