package org.feedertwin.service.mqtt;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.feedertwin.format.message.Topic;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;

/** Who may use which topics. The account {@code feeder/device} is confined to that device's own. */
public final class AccessRules {
    private AccessRules() {}

    /** A device's account: the two names as they stand in its topics. */
    static String account(String feeder, String device) {
        String[] levels = new Topic(feeder, Topic.Kind.COMMAND, device)
                .name()
                .substring(Topic.ROOT.length())
                .split("/", 3);
        return levels[0] + "/" + levels[2];
    }

    static boolean mayWrite(String user, String topic) {
        return !isDevice(user) || topic.equals(own(user, Topic.Kind.TELEMETRY));
    }

    static boolean mayRead(String user, String filter) {
        return !isDevice(user) || filter.equals(own(user, Topic.Kind.COMMAND));
    }

    /** A Mosquitto {@code acl_file} with the twin, a head end, a monitor, and all that may report on these feeders. */
    public static String forMosquitto(List<Feeder> feeders) {
        var text = new StringBuilder("""
                # Written by 'feedertwin acl'. Mosquitto denies whatever is not listed.

                user feedertwin
                """);
        Topic.inbound(null)
                .forEach(filter -> text.append("topic read ").append(filter).append('\n'));
        Topic.outbound(null)
                .forEach(
                        filter -> text.append("topic readwrite ").append(filter).append('\n'));
        text.append("\nuser head-end\n");
        Topic.inbound(null)
                .forEach(filter -> text.append("topic write ").append(filter).append('\n'));
        Topic.outbound(null)
                .forEach(filter -> text.append("topic read ").append(filter).append('\n'));
        text.append("\nuser monitor\ntopic read ").append(Topic.ROOT).append("#\n");
        for (Feeder feeder : feeders) {
            Set<String> commanded = Set.copyOf(feeder.commandedNames());
            for (String name : reporters(feeder)) {
                String user = account(feeder.id(), name);
                text.append("\nuser ").append(user).append('\n');
                text.append("topic write ")
                        .append(own(user, Topic.Kind.TELEMETRY))
                        .append('\n');
                if (commanded.contains(name)) {
                    text.append("topic read ")
                            .append(own(user, Topic.Kind.COMMAND))
                            .append('\n');
                }
            }
        }
        return text.toString();
    }

    /** Meters by their shortest name, then regulators, capacitors and open switches with their class. */
    private static List<String> reporters(Feeder feeder) {
        var meters = new Meters(feeder);
        List<String> names = new ArrayList<>(feeder.commandedNames());
        for (Meter meter : meters.uncontrolled()) {
            String bare = meter.key().substring(meter.key().indexOf('.') + 1);
            names.add(meter.equals(meters.named(bare)) ? bare : meter.key());
        }
        SwitchingState positions = SwitchingState.of(feeder.network());
        positions.taps().keySet().forEach(name -> names.add("transformer." + name));
        positions.steps().keySet().forEach(name -> names.add("capacitor." + name));
        positions.closed().keySet().forEach(name -> names.add("line." + name));
        return names.stream().distinct().toList();
    }

    private static boolean isDevice(String user) {
        return user.contains("/");
    }

    private static String own(String user, Topic.Kind kind) {
        return Topic.ROOT + user.replaceFirst("/", "/" + kind.level() + "/");
    }
}
