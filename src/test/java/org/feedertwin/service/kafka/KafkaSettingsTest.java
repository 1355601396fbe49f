package org.feedertwin.service.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.feedertwin.format.InputException;
import org.feedertwin.testing.CommandRun;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KafkaSettingsTest {
    private static final String SERVERS = "127.0.0.1:9092";

    @Test
    void settingsReachEveryClientAndOutrankTheFile(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("client.properties"),
                "security.protocol=SASL_SSL\nsasl.mechanism=PLAIN\nnamespace=west\n");

        var settings =
                new KafkaSettings(SERVERS, Map.of("config.file", file.toString(), "sasl.mechanism", "SCRAM-SHA-512"));

        for (Map<?, ?> client :
                List.of(settings.admin(), settings.producer(), settings.consumer(), settings.streams(1))) {
            assertThat(client.get("security.protocol")).isEqualTo("SASL_SSL");
            assertThat(client.get("sasl.mechanism")).isEqualTo("SCRAM-SHA-512");
        }
        assertThat(settings.topics().telemetry()).isEqualTo("west.telemetry");
    }

    @Test
    void theDefaultsAreThoseOfTheContract() {
        var settings = new KafkaSettings(SERVERS, Map.of());

        assertThat(settings.topics().external())
                .containsExactly(
                        "feedertwin.telemetry", "feedertwin.commands", "feedertwin.decisions", "feedertwin.rejected");
        assertThat(settings.streams(3))
                .containsEntry("processing.guarantee", "exactly_once_v2")
                .containsEntry("num.standby.replicas", 1);
    }

    @ParameterizedTest
    @CsvSource({
        "processing.guarantee, at_least_once, cannot be changed",
        "consumer.isolation.level, read_uncommitted, cannot be changed",
        "partitions, 0, from 1 to 9999",
        "namespace, a/b, only letters",
        "security.protocol, TLS, security.protocol",
        "num.standby.replicas, many, num.standby.replicas",
        "config.file, absent.properties, cannot be read"
    })
    void aWrongSettingIsNamed(String name, String value, String message) {
        assertThatThrownBy(() -> new KafkaSettings(SERVERS, Map.of(name, value)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aMalformedLoginDoesNotShowItsPassword() {
        assertThatThrownBy(() ->
                        new KafkaSettings(SERVERS, Map.of("sasl.jaas.config", "Module required password=a hunter2;")))
                .hasMessageContaining("sasl.jaas.config")
                .hasMessageNotContaining("hunter2")
                .hasNoCause();
    }

    @Test
    void theGatewaySaysWhatItLacks() {
        assertThat(CommandRun.of("gateway").err()).contains("needs --kafka");
        CommandRun noPort = CommandRun.of("gateway", "--kafka", "localhost");
        assertThat(noPort.status()).isEqualTo(2);
        assertThat(noPort.err()).contains("HOST:PORT");
    }

    @Test
    void whatClustersCommonlyAskForIsTaken(@TempDir Path folder) throws IOException {
        Path secrets = Files.writeString(
                folder.resolve("secrets"),
                "login=org.apache.kafka.common.security.plain.PlainLoginModule required username=\"a\" password=\"b\";");

        var settings = new KafkaSettings(
                SERVERS,
                Map.of(
                        "acks",
                        "all",
                        "replication.factor",
                        "-1",
                        "config.providers",
                        "file",
                        "config.providers.file.class",
                        "org.apache.kafka.common.config.provider.FileConfigProvider",
                        "sasl.jaas.config",
                        "${file:" + secrets + ":login}"));

        assertThat(settings.replicationFactor()).contains(-1);
        assertThat(settings.producer().get("sasl.jaas.config")).asString().endsWith("password=\"b\";");
        assertThatThrownBy(() -> new KafkaSettings(SERVERS, Map.of("acks", "1")))
                .hasMessageContaining("cannot be changed");
    }
}
