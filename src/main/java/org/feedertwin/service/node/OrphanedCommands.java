package org.feedertwin.service.node;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.feedertwin.format.Names;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.mqtt.CommandEcho;
import org.feedertwin.twin.estimate.AcceptedRules;
import org.feedertwin.twin.message.Command;

/** Clears the retained commands of devices that have left their feeder's file for good, and of deleted feeders. */
final class OrphanedCommands {
    private final CommandEcho echo;
    private final Map<String, Field.Receiver> served = new ConcurrentHashMap<>();
    private final Map<String, List<Command>> withdrawn = new ConcurrentHashMap<>();

    OrphanedCommands(CommandEcho echo) {
        this.echo = echo;
    }

    void follow(Map<String, ? extends Field.Receiver> feeders) {
        served.putAll(feeders);
        withdrawn.keySet().removeAll(feeders.keySet());
        listen();
    }

    void drop(String feeder) {
        served.remove(feeder);
        echo.forget(feeder);
    }

    void withdraw(String feeder, List<Command> lastSent) {
        withdrawn.put(feeder, lastSent);
        listen();
    }

    private void listen() {
        echo.listenTo(Stream.concat(served.keySet().stream(), withdrawn.keySet().stream())
                .toList());
    }

    void clear() {
        served.forEach((feeder, receiver) -> {
            FeederView view = receiver.view();
            AcceptedRules accepted = view.state().memory().records().accepted();
            if (accepted != null) {
                Set<String> gone = new HashSet<>(echo.commandedDevices(feeder));
                accepted.devices().forEach(id -> gone.remove(Names.normal(id)));
                view.twin().feeder().commandedNames().forEach(name -> gone.remove(Names.normal(name)));
                gone.forEach(device -> echo.clear(feeder, device));
            }
        });
        withdrawn.forEach((feeder, commands) -> commands.stream()
                .filter(command -> echo.isHeard(feeder, command))
                .forEach(command -> echo.clear(feeder, Names.normal(command.device()))));
    }
}
