package org.feedertwin.service.node;

import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.feedertwin.format.Names;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.format.message.Topic;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.mqtt.MqttDelivery;
import org.feedertwin.service.mqtt.MqttLink;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.twin.estimate.AcceptedRules;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Command;
import org.jboss.logging.Logger;

/**
 * Reads the node's own commands back from the broker, which may acknowledge one that its access rules then drop. That
 * also shows what is retained for devices that have gone. It has a connection of its own, so that a broker which
 * refuses it stops no command.
 */
final class CommandEcho implements MqttLink.Listener, AutoCloseable {
    private static final Logger LOG = Logger.getLogger(CommandEcho.class);

    private record Sent(List<Command> commands, Instant at) {}

    /** Tells a command from one that another controller sent under the same sequence. */
    private record Stamp(long sequence, Instant validFrom) {
        static Stamp of(Command command) {
            return new Stamp(command.sequence(), command.validFrom());
        }
    }

    private final MqttLink link;
    private final Duration patience;
    private final Map<String, Field.Receiver> served = new ConcurrentHashMap<>();
    private final Map<String, Sent> sent = new ConcurrentHashMap<>();
    private final Map<String, List<Command>> withdrawn = new ConcurrentHashMap<>();
    private final Map<String, Map<String, Stamp>> heard = new ConcurrentHashMap<>();
    private final Set<String> failing = ConcurrentHashMap.newKeySet();
    private volatile Instant changedAt = Instant.now();

    /** @param patience how long a command may take to come back */
    CommandEcho(MqttSettings broker, String clientId, Duration patience) {
        this.patience = patience;
        link = new MqttLink(broker, clientId, MqttLink.Session.CLEAN, this);
    }

    void start() {
        link.start();
    }

    void follow(Map<String, ? extends Field.Receiver> feeders) {
        served.putAll(feeders);
        withdrawn.keySet().removeAll(feeders.keySet());
        subscribe();
    }

    void drop(String feeder) {
        served.remove(feeder);
        sent.remove(feeder);
    }

    void withdraw(String feeder, List<Command> lastSent) {
        withdrawn.put(feeder, lastSent);
        subscribe();
    }

    private void subscribe() {
        link.listenTo(Stream.concat(served.keySet().stream(), withdrawn.keySet().stream())
                .map(id -> Topic.outbound(id).get(0))
                .toList());
    }

    void expect(String feeder, List<Command> commands) {
        sent.put(feeder, new Sent(commands, Instant.now()));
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

    private boolean isHeard(String feeder, Command command) {
        return Stamp.of(command).equals(heardOf(feeder).get(Names.normal(command.device())));
    }

    /** Once raised, it lasts until a decision's commands have all come back. */
    List<Alarm> alarms(String feeder) {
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

    private static String words(List<String> devices) {
        return "the broker has not passed on the commands for " + Names.list(devices)
                + "; its access rules must let the twin write and read them";
    }

    /** Clears the retained commands of devices that have left their feeder's file for good, and of deleted feeders. */
    void clearOrphans() {
        served.forEach((feeder, receiver) -> {
            FeederView view = receiver.view();
            AcceptedRules accepted = view.state().memory().records().accepted();
            if (accepted != null) {
                Set<String> gone = new HashSet<>(heardOf(feeder).keySet());
                accepted.devices().forEach(id -> gone.remove(Names.normal(id)));
                view.twin().feeder().commandedNames().forEach(name -> gone.remove(Names.normal(name)));
                gone.forEach(device -> clear(feeder, device));
            }
        });
        withdrawn.forEach((feeder, commands) -> commands.stream()
                .filter(command -> isHeard(feeder, command))
                .forEach(command -> clear(feeder, Names.normal(command.device()))));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // If the connection is lost, the command is heard again on the next.
    private void clear(String feeder, String device) {
        heardOf(feeder).remove(device);
        LOG.infof("%s: the retained command of %s is cleared", feeder, device);
        link.publish(new Topic(feeder, Topic.Kind.COMMAND, device).name(), new byte[0], true);
    }

    @Override
    public void close() {
        link.close();
    }
}
