package org.feedertwin.service.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.Eventually.eventually;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.resource.ResourceType;
import org.feedertwin.format.message.TelemetryJson;
import org.feedertwin.format.message.Topic;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.Health;
import org.feedertwin.service.Observer;
import org.feedertwin.service.host.Solver;
import org.feedertwin.service.mqtt.EmbeddedBroker;
import org.feedertwin.testing.MqttProbe;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Against a real broker's TLS, passwords, client certificates and ACLs. */
class KafkaSecurityTest {
    private static final String NAMESPACE = "locked";
    private static final FeederCatalog CATALOG = FeederCatalog.of(Street.EVENT_CLOCK, Street.FEEDER);
    private static final BrokerLocks LOCKS = TestBroker.shared().locks();

    @BeforeAll
    static void makeAnAccount() throws Exception {
        LOCKS.admit(NAMESPACE, "right");
    }

    private static KafkaSettings settings(String address, Map<String, String> security) {
        var settings = new HashMap<>(security);
        settings.putIfAbsent("namespace", NAMESPACE);
        settings.put("partitions", "1");
        return new KafkaSettings(address, settings);
    }

    private static KafkaHost host(String address, Map<String, String> security) {
        return new KafkaHost(
                settings(address, security), CATALOG, new Solver(Duration.ofMinutes(2)), "127.0.0.1:1", Long.MAX_VALUE);
    }

    private static String refusal(String address, Map<String, String> security, String expected) {
        try (var host = host(address, security)) {
            host.start(Observer.NONE);
            Health health =
                    eventually().until(host::readiness, now -> now.detail().contains(expected));
            assertThat(health.up()).isFalse();
            assertThat(host.liveness().up()).isTrue();
            return health.detail();
        }
    }

    @Test
    void anInstanceWithAPasswordAndAGatewayWithACertificateNeedOnlyTheRightsInTheManual() throws Exception {
        var topics = new Topics(NAMESPACE);
        String user = BrokerLocks.CERTIFIED_USER;
        for (String topic : List.of(topics.telemetry(), topics.rejected())) {
            LOCKS.allow(user, AclOperation.WRITE, ResourceType.TOPIC, topic);
        }
        for (String topic : topics.outbound()) {
            LOCKS.allow(user, AclOperation.READ, ResourceType.TOPIC, topic);
        }
        LOCKS.allow(user, AclOperation.READ, ResourceType.GROUP, NAMESPACE + ".gateway.north");
        String root = Topic.ROOT + Street.ID + "/";

        try (var host = KafkaHostTest.ready(
                        host(LOCKS.passwordAddress(), LOCKS.withPassword(NAMESPACE, "right")), Observer.NONE);
                var mqtt = EmbeddedBroker.onLoopback(0);
                var gateway = new Gateway(
                        settings(LOCKS.certificateAddress(), LOCKS.withCertificate()),
                        mqtt.access(),
                        "north",
                        Set.of());
                var probe = new MqttProbe(mqtt.access().url().getPort()).subscribe(root + "decision")) {
            gateway.start(Observer.NONE);
            eventually().until(() -> gateway.readiness().up());
            probe.publish(
                    root + "telemetry", new String(TelemetryJson.write(Street.readings(24)), StandardCharsets.UTF_8));

            assertThat(probe.await("/decision", 1).get(0).json().get("sequence").asLong())
                    .isEqualTo(1);
        }
    }

    @Test
    void aWrongPasswordIsRefusedAndNotShown() {
        assertThat(refusal(LOCKS.passwordAddress(), LOCKS.withPassword(NAMESPACE, "hunter2"), "Authentication failed"))
                .doesNotContain("hunter2");
    }

    @Test
    void aBrokerWithAnUnknownCertificateIsRefused() {
        var trustingTheJvm = new HashMap<>(LOCKS.withPassword(NAMESPACE, "right"));
        trustingTheJvm.keySet().removeIf(name -> name.startsWith("ssl.truststore"));

        assertThat(refusal(LOCKS.passwordAddress(), trustingTheJvm, "SSL handshake failed"))
                .contains("PKIX");
    }

    @Test
    void aMissingRightIsNamed() {
        var elsewhere = new HashMap<>(LOCKS.withPassword(NAMESPACE, "right"));
        elsewhere.put("namespace", "forbidden");

        assertThat(refusal(LOCKS.passwordAddress(), elsewhere, "uthoriz")).contains("forbidden.");
    }
}
