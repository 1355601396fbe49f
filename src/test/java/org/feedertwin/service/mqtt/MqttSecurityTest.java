package org.feedertwin.service.mqtt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.feedertwin.testing.Eventually.eventually;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.feedertwin.format.InputException;
import org.feedertwin.service.Health;
import org.feedertwin.service.Secret;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.Mosquitto;
import org.feedertwin.testing.MqttProbe;
import org.feedertwin.testing.Ports;
import org.feedertwin.testing.Prerequisites;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real brokers, set up as docs/operations.md says, refuse what they should and admit what they should. */
class MqttSecurityTest {
    private static final String ROOT = "feedertwin/v1/ieee33/";
    private static final String ACL = "docs/mosquitto/feedertwin.acl";

    @TempDir
    static Path folder;

    private static Mosquitto secure;
    private static int plainPort;

    @BeforeAll
    static void makeCertificatesAndStartMosquitto() throws Exception {
        for (String authority : List.of("ca", "stranger")) {
            certify(authority);
        }
        certify("server", "-CA", "ca.pem", "-CAkey", "ca.key", "-addext", "subjectAltName=IP:127.0.0.1");
        certify("client", "-CA", "ca.pem", "-CAkey", "ca.key");
        Files.writeString(
                folder.resolve("passwords"), "feedertwin:twin-pass\nmonitor:monitor-pass\nieee33/pv12:pv12-pass\n");
        run("mosquitto_passwd", "-U", "passwords");
        plainPort = Ports.free();
        secure = new Mosquitto(
                        folder,
                        "cafile " + folder.resolve("ca.pem"),
                        "certfile " + folder.resolve("server.pem"),
                        "keyfile " + folder.resolve("server.key"),
                        "require_certificate true",
                        "listener " + plainPort + " 127.0.0.1",
                        "password_file " + folder.resolve("passwords"),
                        "acl_file " + Path.of(ACL).toAbsolutePath())
                .start();
    }

    @AfterAll
    static void stop() {
        if (secure != null) {
            secure.close();
        }
    }

    private static void certify(String name, String... more) throws Exception {
        List<String> arguments = new ArrayList<>(List.of(
                ("req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=%s -keyout %1$s.key -out %1$s.pem")
                        .formatted(name)
                        .split(" ")));
        arguments.addAll(List.of(more));
        run("openssl", arguments.toArray(String[]::new));
    }

    private static void run(String program, String... arguments) throws Exception {
        List<String> command =
                new ArrayList<>(List.of(Prerequisites.program(program).toString()));
        command.addAll(List.of(arguments));
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String said = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(said).isZero();
    }

    private static SSLContext tls(String authority, String client) {
        return Tls.client(
                folder.resolve(authority + ".pem"),
                client == null ? null : folder.resolve(client + ".pem"),
                client == null ? null : folder.resolve(client + ".key"),
                null);
    }

    /** The outcome of the first attempt to connect. */
    private static Health connect(String host, String password, SSLContext tls) {
        var settings = new MqttSettings(
                MqttSettings.url("mqtts://" + host + ":" + secure.port()), "feedertwin", new Secret(password), tls);
        assertThat(settings.toString()).doesNotContain(password);
        try (var link = new MqttLink(settings, "test", MqttLink.Session.CLEAN, delivery -> {})) {
            link.start();
            return eventually()
                    .until(link::readiness, health -> !health.detail().endsWith("not yet connected"));
        }
    }

    @Test
    void theRightCertificatesAndPasswordAreAdmitted() {
        assertThat(connect("127.0.0.1", "twin-pass", tls("ca", "client")).up()).isTrue();
    }

    @Test
    void aBrokerFromAnotherAuthorityIsRefused() {
        assertThat(connect("127.0.0.1", "twin-pass", tls("stranger", "client")).detail())
                .contains("no connection", "PKIX");
        assertThat(connect("127.0.0.1", "twin-pass", null).detail()).contains("no connection", "PKIX");
    }

    @Test
    void aCertificateForAnotherHostNameIsRefused() {
        assertThat(connect("localhost", "twin-pass", tls("ca", "client")).detail())
                .contains("no connection", "matching localhost");
    }

    @Test
    void aMissingOrForeignClientCertificateIsRefused() {
        assertThat(connect("127.0.0.1", "twin-pass", tls("ca", null)).up()).isFalse();
        assertThat(connect("127.0.0.1", "twin-pass", tls("ca", "stranger")).up())
                .isFalse();
    }

    @Test
    void aWrongPasswordIsRefusedAndNotRepeated() {
        assertThat(connect("127.0.0.1", "guess-1", tls("ca", "client")).detail())
                .contains("Not authorized")
                .doesNotContain("guess-1");
    }

    @Test
    void aFileThatIsNotAKeyIsNamed() {
        Path certificate = folder.resolve("client.pem");

        assertThatThrownBy(() -> Tls.client(null, certificate, certificate, null))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("client.pem: expected a PKCS #8 key");
        assertThatThrownBy(() -> Tls.client(folder.resolve("passwords"), null, null, null))
                .hasMessageContaining("passwords: expected PEM certificates");
    }

    @Test
    void theShippedAclIsWhatTheCommandWrites() throws IOException {
        assertThat(CommandRun.of("acl", "ieee33").out()).isEqualTo(Files.readString(Path.of(ACL)));
    }

    @Test
    void mosquittoConfinesADeviceToItsOwnTopics() throws MqttException {
        assertConfined(plainPort);
    }

    @Test
    void soDoesTheEmbeddedBrokerWithTheSamePasswordFile() throws MqttException {
        try (var broker = new EmbeddedBroker(
                InetAddress.getLoopbackAddress(), 0, Accounts.read(folder.resolve("passwords")), false)) {
            assertConfined(broker.access().url().getPort());
        }
    }

    private static void assertConfined(int port) throws MqttException {
        assertThatThrownBy(() -> new MqttProbe(port)).isInstanceOf(MqttException.class);
        assertThatThrownBy(() -> new MqttProbe(port, "ieee33/pv12", "twin-pass"))
                .isInstanceOf(MqttException.class);
        try (var monitor = new MqttProbe(port, "monitor", "monitor-pass").subscribe("feedertwin/v1/#");
                var twin = new MqttProbe(port, "feedertwin", "twin-pass");
                var device = new MqttProbe(port, "ieee33/pv12", "pv12-pass")) {
            device.subscribe(ROOT + "command/pv15")
                    .subscribe(ROOT + "decision")
                    .subscribe("#")
                    .subscribe(ROOT + "command/pv12");
            for (String topic : List.of("telemetry/pv15", "telemetry", "start", "command/pv12", "decision")) {
                device.send(ROOT + topic, "forged", false);
            }
            device.send("feedertwin/v1/other/telemetry/pv12", "forged", false);
            device.send(ROOT + "telemetry/pv12", "own", false);
            monitor.await("telemetry/pv12", 1);
            for (String topic : List.of("command/pv15", "decision", "command/pv12")) {
                twin.publish(ROOT + topic, topic);
            }

            assertThat(monitor.await("", 4))
                    .extracting(MqttProbe.Heard::payload)
                    .containsExactly("own", "command/pv15", "decision", "command/pv12");
            assertThat(device.await("", 1)).extracting(MqttProbe.Heard::payload).containsExactly("command/pv12");
        }
    }

    @Test
    void beyondLoopbackTheEmbeddedBrokerDoesNotStartWithoutPasswords() {
        assertThatThrownBy(() -> new EmbeddedBroker(InetAddress.getByName("0.0.0.0"), 0, Accounts.NONE, false))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("needs passwords");
    }

    @Test
    void aUrlMayNotCarryAPassword() {
        assertThatThrownBy(() -> MqttSettings.url("mqtt://twin:hunter2@localhost"))
                .hasMessageContaining("must not hold")
                .hasMessageNotContaining("hunter2");
        assertThat(MqttSettings.url("mqtts://localhost")).hasToString("ssl://localhost:8883");
        assertThat(MqttSettings.url("localhost:1884")).hasToString("tcp://localhost:1884");
    }
}
