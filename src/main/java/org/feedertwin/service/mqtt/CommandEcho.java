package org.feedertwin.service.mqtt;

import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.feedertwin.format.Names;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.format.message.Topic;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Command;
import org.jboss.logging.Logger;

/**
 * Reads commands back from the broker, which may acknowledge one that its access rules then drop. That also shows what
 * is retained for devices that have gone. It has a connection of its own, so that a broker which refuses it stops no
 * command.
 */
public final class CommandEcho implements MqttLink.Listener, AutoCloseable {
    /** How long a command may usually take to come back. */
    public static final Duration PATIENCE = Duration.ofSeconds(15);

    private static final Logger LOG = Logger.getLogger(CommandEcho.class);

    /** One decision's commands. */
    private record Sent(Queue<Command> commands, Instant at) {
        Sent(List<Command> first) {
            this(new ConcurrentLinkedQueue<>(first), Instant.now());
        }
    }

    /** Tells a command from one that another controller sent under the same sequence. */
    private record Stamp(long sequence, Instant validFrom) {
        static Stamp of(Command command) {
            return new Stamp(command.sequence(), command.validFrom());
        }
    }

    private final MqttLink link;
    private final Duration patience;
    private final Map<String, Sent> sent = new ConcurrentHashMap<>();
    private final Map<String, Map<String, Stamp>> heard = new ConcurrentHashMap<>();
    private final Set<String> failing = ConcurrentHashMap.newKeySet();
    private volatile Instant changedAt = Instant.now();

    /** @param senderId the client id of the connection that sends the commands */
    public CommandEcho(MqttSettings broker, String senderId, Duration patience) {
        this.patience = patience;
        link = new MqttLink(broker, senderId + "-echo", MqttLink.Session.CLEAN, this);
    }

    public void start() {
        link.start();
    }

    public void listenTo(Collection<String> feeders) {
        link.listenTo(feeders.stream().map(id -> Topic.outbound(id).get(0)).toList());
    }

    public void listenToAll() {
        link.listenTo(Topic.outbound(null).subList(0, 1));
    }

    /** These take the place of the feeder's earlier commands. */
    public void expect(String feeder, List<Command> commands) {
        sent.put(feeder, new Sent(commands));
    }

    /** For one thread that sends a decision's commands one by one. */
    public void expectAlso(String feeder, Command command) {
        Sent last = sent.get(feeder);
        Command first = last == null ? null : last.commands.peek();
        if (last != null && first != null && first.sequence() == command.sequence()) {
            last.commands.add(command);
        } else {
            expect(feeder, List.of(command));
        }
    }

    public void forget(String feeder) {
        sent.remove(feeder);
    }

    @Override
    public void connected() {
        changedAt = Instant.now();
    }

    @Override
    public void disconnected() {
        changedAt = Instant.now();
        heard.clear();
    }

    @Override
    public void message(MqttDelivery delivery) {
        delivery.acknowledgement().run();
        Topic topic = Topic.parse(delivery.topic()).orElse(null);
        if (topic == null || topic.device() == null) {
            return;
        }
        try {
            heardOf(topic.feeder()).put(topic.device(), Stamp.of(CommandJson.read(delivery.payload(), topic.device())));
        } catch (MessageException clearedOrForeign) {
            heardOf(topic.feeder()).remove(topic.device());
        }
    }

    private Map<String, Stamp> heardOf(String feeder) {
        return heard.computeIfAbsent(feeder, id -> new ConcurrentHashMap<>());
    }

    /** Those for which the broker holds a command. */
    public Set<String> commandedDevices(String feeder) {
        return Set.copyOf(heardOf(feeder).keySet());
    }

    public boolean isHeard(String feeder, Command command) {
        return Stamp.of(command).equals(heardOf(feeder).get(Names.normal(command.device())));
    }

    /** Once raised, it lasts until a decision's commands have all come back. */
    public List<Alarm> alarms(String feeder) {
        Sent last = sent.get(feeder);
        List<String> missing = last == null
                ? List.of()
                : last.commands.stream()
                        .filter(command -> !isHeard(feeder, command))
                        .map(Command::device)
                        .toList();
        Instant limit = Instant.now().minus(patience);
        if (last == null || missing.isEmpty()) {
            failing.remove(feeder);
        } else if (last.at.isBefore(limit) && changedAt.isBefore(limit) && failing.add(feeder)) {
            LOG.errorf("%s: %s", feeder, words(missing));
        }
        return failing.contains(feeder)
                ? List.of(new Alarm(Alarm.Kind.COMMANDS_UNDELIVERED, null, words(missing)))
                : List.of();
    }

    /** Those that have an alarm, in order. */
    public List<String> failingFeeders() {
        return sent.keySet().stream()
                .filter(feeder -> !alarms(feeder).isEmpty())
                .sorted()
                .toList();
    }

    private static String words(List<String> devices) {
        return "the broker has not passed on the commands for " + Names.list(devices)
                + "; its access rules must let the twin write and read them";
    }

    /** Takes a device's retained command off the broker. */
    @SuppressWarnings("FutureReturnValueIgnored") // If the connection is lost, the command is heard again on the next.
    public void clear(String feeder, String device) {
        heardOf(feeder).remove(device);
        LOG.infof("%s: the retained command of %s is cleared", feeder, device);
        link.publish(new Topic(feeder, Topic.Kind.COMMAND, device).name(), new byte[0], true);
    }

    @Override
    public void close() {
        link.close();
    }
}
