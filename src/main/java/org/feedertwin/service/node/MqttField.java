package org.feedertwin.service.node;

import java.time.Instant;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.DecodedPayload;
import org.feedertwin.format.message.Rejection;
import org.feedertwin.format.message.Topic;
import org.feedertwin.service.Health;
import org.feedertwin.service.host.FieldLink;
import org.feedertwin.service.host.JournalEntry;
import org.feedertwin.service.mqtt.CommandEcho;
import org.feedertwin.service.mqtt.EmbeddedBroker;
import org.feedertwin.service.mqtt.MqttLink;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.service.store.Store;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** The field as JSON over MQTT. */
public final class MqttField implements Field {
    private static final Logger LOG = Logger.getLogger(MqttField.class);
    private static final int SESSIONS = 8;

    private final MqttSettings broker;
    private final @Nullable EmbeddedBroker embedded;
    private final Store store;
    private final MqttLink.Session kind;
    private final String clientId;
    private final CommandEcho echo;
    private final OrphanedCommands orphans;
    private final Map<Integer, MqttSession> sessions = new ConcurrentSkipListMap<>();
    private final Map<String, MqttSession> sessionOf = new ConcurrentHashMap<>();
    private final Set<MqttSession> started = ConcurrentHashMap.newKeySet();
    private volatile Runnable changed = () -> {};

    /** @param embedded the broker, if it is this process's own: readings then reach the store before it acknowledges them */
    public MqttField(MqttSettings broker, @Nullable EmbeddedBroker embedded, Store store, NodeSettings settings) {
        this.broker = broker;
        this.embedded = embedded;
        this.store = store;
        kind = settings.session();
        clientId = Objects.requireNonNullElseGet(settings.clientId(), () -> "feedertwin-" + store.nodeId());
        echo = new CommandEcho(broker, clientId, settings.echo());
        orphans = new OrphanedCommands(echo);
    }

    @Override
    public void start(Runnable told) {
        changed = told;
        echo.start();
    }

    @Override
    public Map<String, FieldLink> open(List<String> feeders) {
        Map<String, Integer> numbers = store.sessions(feeders, SESSIONS);
        Map<String, FieldLink> links = new HashMap<>();
        for (String id : feeders) {
            MqttSession session = sessions.computeIfAbsent(
                    numbers.getOrDefault(id, 0),
                    number -> new MqttSession(
                            broker, number == 0 ? clientId : clientId + "-" + number, kind, this::store, changed));
            sessionOf.put(id, session);
            links.put(id, new Link(id, session));
        }
        return links;
    }

    @Override
    public void listen(Map<String, ? extends Receiver> receivers) {
        receivers.forEach((id, receiver) -> {
            MqttSession session = Objects.requireNonNull(sessionOf.get(id));
            session.receivers.put(id, receiver);
            receiver.connected();
        });
        orphans.follow(receivers);
        for (MqttSession session : sessions.values()) {
            subscribe(session);
            if (started.add(session)) {
                session.link.start();
            }
        }
        if (embedded != null) {
            embedded.storeWith(this::store);
        }
    }

    private void subscribe(MqttSession session) {
        if (embedded == null) {
            session.subscribe();
        }
    }

    private CompletableFuture<Void> store(String topic, byte[] payload) {
        return Topic.parse(topic)
                .map(Topic::feeder)
                .flatMap(id -> Optional.ofNullable(sessionOf.get(id)).map(session -> session.receivers.get(id)))
                .map(receiver -> receiver.take(JournalEntry.of(Instant.now(), topic, payload)))
                .orElseGet(store::afterEarlierWrites);
    }

    @Override
    public void drop(String feeder) {
        orphans.drop(feeder);
        MqttSession session = sessionOf.remove(feeder);
        if (session != null) {
            session.receivers.remove(feeder);
            subscribe(session);
        }
    }

    @Override
    public void withdraw(String feeder, List<Command> lastSent) {
        orphans.withdraw(feeder, lastSent);
    }

    @Override
    public void tidy() {
        orphans.clear();
    }

    @Override
    public Health readiness() {
        return sessions.values().stream()
                .map(session -> session.link.readiness())
                .min(Comparator.comparing(Health::up))
                .orElse(Health.down("starting"));
    }

    @Override
    public void close() {
        sessions.values().forEach(session -> session.link.close());
        echo.close();
    }

    private final class Link implements FieldLink {
        private final String feeder;
        private final MqttSession session;

        Link(String feeder, MqttSession session) {
            this.feeder = feeder;
            this.session = session;
        }

        @Override
        public DecodedPayload decode(JournalEntry entry, ZoneId zone) {
            return entry.read(zone);
        }

        @Override
        public void send(Decision decision, List<Command> commands) {
            echo.expect(feeder, commands);
            commands.forEach(command ->
                    publish(new Topic(feeder, Topic.Kind.COMMAND, command.device()), CommandJson.write(command), true));
            publish(Topic.of(feeder, Topic.Kind.DECISION), DecisionJson.write(decision), true);
        }

        @Override
        public void reject(Rejection rejection) {
            publish(Topic.of(feeder, Topic.Kind.REJECTED), rejection.write(), false);
        }

        @SuppressWarnings("FutureReturnValueIgnored") // Failure is handled within.
        private void publish(Topic topic, byte[] payload, boolean retained) {
            session.link.publish(topic.name(), payload, retained).exceptionally(failure -> {
                LOG.debugf("Not published on %s: %s", topic.name(), failure);
                return null;
            });
        }

        /** Under the event clock a tick means that the meters have gone quiet, which cannot be told without the broker. */
        @Override
        public boolean hasCaughtUp(Instant due, Instant now) {
            Receiver receiver = session.receivers.get(feeder);
            return receiver != null
                    && session.hasCaughtUp(now)
                    && (session.link.readiness().up()
                            || receiver.view().twin().settings().clock() == TwinSettings.Clock.WALL);
        }

        @Override
        public List<Alarm> alarms() {
            return session.link.readiness().up() ? echo.alarms(feeder) : List.of();
        }
    }
}
