package org.feedertwin.service.kafka;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.SaslConfigs;
import org.apache.kafka.common.config.types.Password;
import org.apache.kafka.common.security.JaasContext;
import org.apache.kafka.streams.StreamsConfig;
import org.feedertwin.format.InputException;

/**
 * Where the cluster is and how to talk to it. A few settings are our own; all others reach Kafka's clients as they
 * are. Not a record, so that no {@code toString} can print a password.
 */
public final class KafkaSettings {
    private static final String CONFIG_FILE = "config.file";
    private static final String NAMESPACE = "namespace";
    private static final String PARTITIONS = "partitions";
    private static final int DEFAULT_PARTITIONS = 12;
    private static final Pattern ADDRESS = Pattern.compile("(\\w+://)?[\\w.%:\\[\\]-]+:\\d{1,5}");

    /** What exactly-once delivery and the format of the records rest on, whichever client it is meant for. */
    private static final Pattern FIXED = Pattern.compile("((main|restore|global)\\.)?((consumer|producer)\\.)?"
            + "(processing\\.guarantee|isolation\\.level|enable\\.auto\\.commit|enable\\.idempotence|acks"
            + "|transactional\\.id|group\\.id|partitioner\\..*|(key|value)\\.(de)?serializer)");

    /** Such a setting may be given the value that it has anyway. */
    private static final Pattern AGREEING =
            Pattern.compile(".*(acks=(all|-1)|enable\\.idempotence=true|isolation\\.level=read_committed"
                    + "|enable\\.auto\\.commit=false|processing\\.guarantee=exactly_once_v2)");

    private final String servers;
    private final Topics topics;
    private final int partitions;
    private final Map<String, String> passed = new HashMap<>();

    /**
     * @param servers {@code HOST:PORT}, or several with commas between them
     * @param settings by Kafka's names, such as {@code sasl.mechanism}; they outrank those in {@code config.file}
     * @throws InputException if a setting is wrong; the message never holds a secret
     */
    public KafkaSettings(String servers, Map<String, String> settings) {
        if (!Stream.of(servers.split(",", -1))
                .allMatch(one -> ADDRESS.matcher(one.strip()).matches())) {
            throw new InputException("--kafka must be HOST:PORT, or several of them with commas between");
        }
        this.servers = servers;
        String file = settings.get(CONFIG_FILE);
        if (file != null) {
            passed.putAll(read(Path.of(file)));
        }
        passed.putAll(settings);
        passed.remove(CONFIG_FILE);
        resolveProviders();
        passed.entrySet()
                .removeIf(setting -> FIXED.matcher(setting.getKey()).matches()
                        && AGREEING.matcher(setting.getKey() + "="
                                        + setting.getValue().strip())
                                .matches());
        topics = new Topics(Objects.requireNonNullElse(passed.remove(NAMESPACE), "feedertwin"));
        partitions = number(PARTITIONS).orElse(DEFAULT_PARTITIONS);
        passed.remove(PARTITIONS);
        check();
    }

    private static Map<String, String> read(Path file) {
        var properties = new Properties();
        try (Reader reader = Files.newBufferedReader(file)) {
            properties.load(reader);
        } catch (IOException | IllegalArgumentException e) {
            throw new InputException(file, "cannot be read as a file of Kafka settings in UTF-8");
        }
        return properties.stringPropertyNames().stream()
                .collect(Collectors.toMap(name -> name, name -> properties.getProperty(name, "")));
    }

    /** Puts the values of references such as <code>${file:PATH:KEY}</code> in their place, so that they too are checked. */
    private void resolveProviders() {
        try {
            new AbstractConfig(new ConfigDef(), passed, false)
                    .originalsStrings()
                    .forEach(passed::put);
        } catch (KafkaException e) {
            throw new InputException("a Kafka config provider failed: " + e.getMessage());
        }
    }

    private void check() {
        for (String name : passed.keySet()) {
            if (FIXED.matcher(name).matches()) {
                throw new InputException("the Kafka setting " + name + " cannot be changed: delivery depends on it");
            }
            if (name.endsWith(SaslConfigs.SASL_JAAS_CONFIG)) {
                checkJaas(name);
            }
        }
        try {
            replicationFactor();
            AdminClientConfig.configDef().parse(admin());
            StreamsConfig.configDef().parse(streams(1));
        } catch (ConfigException e) {
            throw new InputException("a Kafka setting is wrong: " + e.getMessage());
        }
    }

    /** Kafka's own complaint quotes the word that it stumbled on, which may be part of the password. */
    private void checkJaas(String name) {
        try {
            JaasContext.loadClientContext(Map.of(SaslConfigs.SASL_JAAS_CONFIG, new Password(passed.get(name))));
        } catch (IllegalArgumentException | KafkaException e) {
            throw new InputException("the Kafka setting " + name
                    + " must have the form: LOGIN-MODULE required username=\"NAME\" password=\"PASSWORD\";");
        }
    }

    private Optional<Integer> number(String name) {
        String text = passed.get(name);
        if (text != null && !text.strip().matches("[1-9]\\d{0,3}")) {
            throw new InputException("the Kafka setting " + name + " must be from 1 to 9999, not '" + text + "'");
        }
        return Optional.ofNullable(text).map(String::strip).map(Integer::valueOf);
    }

    public String servers() {
        return servers;
    }

    Topics topics() {
        return topics;
    }

    /** Of the topics that are created when none exists yet. */
    int partitions() {
        return partitions;
    }

    /** Empty where it is left to the size of the cluster, and -1 for the brokers' default. */
    Optional<Integer> replicationFactor() {
        return passed.getOrDefault(StreamsConfig.REPLICATION_FACTOR_CONFIG, "")
                        .strip()
                        .equals("-1")
                ? Optional.of(-1)
                : number(StreamsConfig.REPLICATION_FACTOR_CONFIG);
    }

    Map<String, Object> admin() {
        Map<String, Object> settings =
                client(AdminClientConfig.configNames(), Map.of(AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, 10_000));
        // The client refuses to start if a whole call may take less time than one request.
        String request = String.valueOf(settings.get(AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG))
                .strip();
        settings.putIfAbsent(
                AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG,
                Math.max(30_000, request.matches("\\d{1,9}") ? Integer.parseInt(request) : 0));
        return settings;
    }

    Map<String, Object> producer() {
        return client(
                ProducerConfig.configNames(),
                Map.of(
                        ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG,
                        Integer.MAX_VALUE,
                        ProducerConfig.COMPRESSION_TYPE_CONFIG,
                        "lz4",
                        ProducerConfig.LINGER_MS_CONFIG,
                        1,
                        ProducerConfig.BATCH_SIZE_CONFIG,
                        128 << 10));
    }

    /** Reads only what was committed, so it never sees the commands of a decision that was rolled back. */
    Map<String, Object> consumer() {
        return client(
                ConsumerConfig.configNames(),
                Map.of(
                        ConsumerConfig.ISOLATION_LEVEL_CONFIG,
                        "read_committed",
                        ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG,
                        false,
                        ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG,
                        false,
                        ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
                        "earliest",
                        ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
                        2_000));
    }

    /** For the stream application, which hands each setting on to those of its own clients that know it. */
    Properties streams(int replicationFactor) {
        var properties = new Properties();
        properties.put(StreamsConfig.APPLICATION_ID_CONFIG, topics.namespace());
        properties.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
        properties.put(StreamsConfig.NUM_STANDBY_REPLICAS_CONFIG, 1);
        properties.put(StreamsConfig.REPLICATION_FACTOR_CONFIG, replicationFactor);
        // Acts are rare: telemetry must not wait for them.
        properties.put(StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, -1);
        // An instance that joins gets its share as soon as its standbys are warm, not ten minutes later.
        properties.put(StreamsConfig.PROBING_REBALANCE_INTERVAL_MS_CONFIG, 60_000);
        // A dead instance is noticed in the least time that brokers allow.
        properties.put(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 6_000);

        properties.put(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, 500);
        properties.put(ProducerConfig.COMPRESSION_TYPE_CONFIG, "lz4");
        properties.put(ProducerConfig.BATCH_SIZE_CONFIG, 128 << 10);
        // A transaction's first batch is often told to wait, and the broker then refuses any that overtook it.
        properties.put(ProducerConfig.MAX_IN_FLIGHT_REQUESTS_PER_CONNECTION, 1);
        // The admin client remembers a partition's leader, and asks a dead one until its call times out. A restore
        // waits for that.
        properties.put(StreamsConfig.adminClientPrefix(AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG), 3_000);
        properties.put(StreamsConfig.adminClientPrefix(AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG), 3_000);
        // One that stops hands its feeders over at once.
        properties.put("internal.leave.group.on.close", true);
        // A finished solve waits for the stream thread to return from its poll.
        properties.put(StreamsConfig.POLL_MS_CONFIG, 20);
        properties.put(ProducerConfig.LINGER_MS_CONFIG, 10);
        properties.putAll(passed);
        properties.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, servers);
        return properties;
    }

    private Map<String, Object> client(Set<String> known, Map<String, Object> defaults) {
        var settings = new HashMap<>(defaults);
        passed.forEach((name, value) -> {
            // Names that no client knows belong to plug-ins, such as a login handler.
            if (known.contains(name) || !StreamsConfig.configDef().names().contains(name)) {
                settings.put(name, value);
            }
        });
        settings.put(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, servers);
        return settings;
    }
}
