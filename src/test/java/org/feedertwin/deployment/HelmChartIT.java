package org.feedertwin.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.feedertwin.service.kafka.BrokerLocks;
import org.feedertwin.service.kafka.TestBroker;
import org.feedertwin.testing.JarProcess;
import org.feedertwin.testing.MqttProbe;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The jar, started as the chart would start it. */
class HelmChartIT {
    private static final String VALUES = """
            feeders: {configMaps: [north]}
            tokenSecret: {name: secrets}
            mqtt: {user: twin, passwordSecret: {name: secrets}, usersSecret: {name: secrets}}
            simulator: {enabled: true, feeder: /feeders/north/feeder.yaml}
            clock: event
            """;

    @TempDir
    Path folder;

    private Kubelet kubelet(Map<String, String> kafkaClient) throws IOException {
        Map<String, String> north = new HashMap<>();
        for (String name : List.of("feeder.yaml", "branches.csv", "devices.csv", "days.csv")) {
            // Without an id of its own, a feeder is named after its ConfigMap.
            north.put(
                    name,
                    Files.readString(Path.of("simulators", "ieee33", name)).replace("id: ieee33\n", ""));
        }
        Map<String, String> secrets = Map.of(
                "token", "operators-token-of-the-test",
                "password", "twin-password",
                "users", "watcher:watcher-password\n",
                "client.properties",
                        kafkaClient.entrySet().stream()
                                .map(setting -> setting + "\n")
                                .collect(Collectors.joining()));
        return new Kubelet(folder, Map.of("north", north, "secrets", secrets));
    }

    private static void requireControl(Chart chart, Kubelet kubelet, JarProcess twin, JarProcess simulator)
            throws Exception {
        Kubelet.awaitProbes(chart.deployment("twin"), twin);
        Kubelet.awaitProbes(chart.deployment("simulator"), simulator);
        try (var device = new MqttProbe(kubelet.mqttPort(), "watcher", "watcher-password")
                .subscribe("feedertwin/v1/north/command/pv18")) {
            assertThat(device.await("pv18", 1).get(0).json().has("p_limit_kw")).isTrue();
        }
        assertThat(twin.send(
                                "PUT",
                                "/api/v1/feeders/north/mode",
                                "{\"mode\": \"shadow\"}",
                                "Authorization",
                                "Bearer operators-token-of-the-test",
                                "Content-Type",
                                "application/json")
                        .statusCode())
                .isEqualTo(200);
    }

    @Test
    void aSingleNodeControlsItsSimulator() throws Exception {
        Chart chart = Chart.render(folder, VALUES);
        Kubelet kubelet = kubelet(Map.of());
        try (var twin = kubelet.start(chart.deployment("twin"));
                var simulator = kubelet.start(chart.deployment("simulator"))) {
            requireControl(chart, kubelet, twin, simulator);
        }
    }

    @Test
    void aFleetControlsItsSimulatorAndReachesMqttThroughItsGateway() throws Exception {
        BrokerLocks locks = TestBroker.shared().locks();
        locks.admit("chart", "kafka-password");
        Chart chart = Chart.render(
                folder,
                VALUES
                        + "kafka: {servers: \"%s\", settings: {partitions: 2, namespace: chart}, configSecret: {name: secrets}}"
                                .formatted(locks.passwordAddress()));
        Kubelet kubelet = kubelet(locks.withPassword("chart", "kafka-password"));
        try (var twin = kubelet.start(chart.deployment("twin"));
                var gateway = kubelet.start(chart.deployment("gateway"));
                var simulator = kubelet.start(chart.deployment("simulator"))) {
            Kubelet.awaitProbes(chart.deployment("gateway"), gateway);
            requireControl(chart, kubelet, twin, simulator);
            assertThat(List.of(twin, gateway, simulator))
                    .allSatisfy(process -> assertThat(process.err() + process.out())
                            .contains("Connected to Kafka")
                            .doesNotContain("twin-password", "kafka-password", "operators-token"));
            assertThat(TestBroker.shared().partitions("chart.telemetry")).isEqualTo(2);
        }
    }
}
