package org.feedertwin.cli.live;

import java.util.Optional;
import java.util.stream.Stream;
import org.feedertwin.service.kafka.KafkaSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

/** The flag that names a Kafka cluster, and the settings under {@code feedertwin.kafka.} that go with it. */
final class KafkaOptions {
    @Option(
            names = "--kafka",
            paramLabel = "HOST:PORT",
            description = "Kafka's bootstrap servers. Its clients' settings come from FEEDERTWIN_KAFKA_*, such as"
                    + " FEEDERTWIN_KAFKA_SECURITY_PROTOCOL, or from the file at FEEDERTWIN_KAFKA_CONFIG_FILE.")
    private @Nullable String servers;

    /** Says which of the options on the command line, of those that begin with these names, have no effect. */
    static void warnOfUnused(CommandSpec command, String... names) {
        command.commandLine().getParseResult().matchedOptions().stream()
                .map(OptionSpec::longestName)
                .filter(given -> Stream.of(names).anyMatch(given::startsWith))
                .forEach(given -> command.commandLine()
                        .getErr()
                        .println("warning: " + given + " is not used with --kafka"
                                + (given.startsWith("--mqtt") ? "; 'feedertwin gateway' joins MQTT to Kafka" : "")));
    }

    /** Empty without {@code --kafka}. */
    Optional<KafkaSettings> settings() {
        return Optional.ofNullable(servers).map(given -> new KafkaSettings(given, Configuration.group("kafka")));
    }
}
