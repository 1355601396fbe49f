package org.feedertwin.service.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.Eventually.eventually;

import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.Health;
import org.feedertwin.service.Observer;
import org.feedertwin.service.Solver;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Against a real broker whose clients must use TLS and a password. */
class KafkaSecurityTest {
    private static final String MODULE = "org.apache.kafka.common.security.plain.PlainLoginModule required ";
    private static final String STORE_PASSWORD = "for-this-test";
    private static final FeederCatalog CATALOG = FeederCatalog.of(Street.EVENT_CLOCK, Street.FEEDER);

    @TempDir
    static Path folder;

    private static TestBroker broker;
    private static String certificate;

    @BeforeAll
    static void startBroker() throws Exception {
        certificate = makeCertificate("broker");
        broker = new TestBroker(
                folder.resolve("data"),
                Map.of(
                        "listener.security.protocol.map",
                        "CLIENTS:SASL_SSL,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT",
                        "sasl.enabled.mechanisms",
                        "PLAIN",
                        "listener.name.clients.plain.sasl.jaas.config",
                        MODULE + "user_twin=\"right\";",
                        "ssl.keystore.type",
                        "PKCS12",
                        "ssl.keystore.location",
                        folder.resolve("broker.p12").toString(),
                        "ssl.keystore.password",
                        STORE_PASSWORD));
    }

    @AfterAll
    static void stopBroker() {
        broker.close();
    }

    private static String makeCertificate(String name) throws Exception {
        Path store = folder.resolve(name + ".p12");
        Process keytool = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "keytool")
                                .toString(),
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-alias",
                        name,
                        "-dname",
                        "CN=" + name,
                        "-ext",
                        "san=ip:127.0.0.1",
                        "-keystore",
                        store.toString(),
                        "-storepass",
                        STORE_PASSWORD)
                .start();
        assertThat(keytool.waitFor()).isZero();
        byte[] encoded = KeyStore.getInstance(store.toFile(), STORE_PASSWORD.toCharArray())
                .getCertificate(name)
                .getEncoded();
        return "-----BEGIN CERTIFICATE-----\n" + Base64.getMimeEncoder().encodeToString(encoded)
                + "\n-----END CERTIFICATE-----\n";
    }

    private static KafkaSettings settings(String trusted, String password) {
        return new KafkaSettings(
                broker.address(),
                Map.of(
                        "partitions", "1",
                        "security.protocol", "SASL_SSL",
                        "ssl.truststore.type", "PEM",
                        "ssl.truststore.certificates", trusted,
                        "sasl.mechanism", "PLAIN",
                        "sasl.jaas.config", MODULE + "username=\"twin\" password=\"" + password + "\";"));
    }

    private static KafkaHost host(KafkaSettings settings) {
        return new KafkaHost(settings, CATALOG, new Solver(Duration.ofMinutes(2)), "127.0.0.1:1", Long.MAX_VALUE);
    }

    private static String refusal(KafkaSettings settings, String expected) {
        try (var host = host(settings)) {
            host.start(Observer.NONE);
            Health health =
                    eventually().until(host::readiness, now -> now.detail().contains(expected));
            assertThat(health.up()).isFalse();
            return health.detail();
        }
    }

    @Test
    void theRightCertificateAndPasswordGetDecisions() {
        KafkaSettings settings = settings(certificate, "right");
        try (var host = KafkaHostTest.ready(host(settings), Observer.NONE);
                var wire = new Wire(settings)) {
            wire.send(Street.ID, Street.readings(24));

            wire.requireCommands(Street.ID, Street.commands(24, 1));
        }
    }

    @Test
    void aWrongPasswordIsRefusedAndNotShown() {
        assertThat(refusal(settings(certificate, "hunter2"), "Authentication failed"))
                .doesNotContain("hunter2");
    }

    @Test
    void aBrokerWithAnUnknownCertificateIsRefused() throws Exception {
        assertThat(refusal(settings(makeCertificate("other"), "right"), "SSL handshake failed"))
                .contains("PKIX");
    }
}
