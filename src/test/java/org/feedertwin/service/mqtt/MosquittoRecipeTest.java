package org.feedertwin.service.mqtt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.Eventually.eventually;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.feedertwin.service.Secret;
import org.feedertwin.testing.Certificates;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.Ports;
import org.feedertwin.testing.Prerequisites;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The recipe of docs/operations.md with the shipped mosquitto.conf, in a folder of the test's own. {@code -Dmosquitto.prefix=DIR} tries another build. */
class MosquittoRecipeTest {
    @TempDir
    Path folder;

    private static Path program(String place, String name) {
        String prefix = System.getProperty("mosquitto.prefix");
        return prefix == null ? Prerequisites.program(name) : Path.of(prefix, place, name);
    }

    @Test
    void theBrokerThatItSetsUpAdmitsTheTwin() throws Exception {
        String page = Files.readString(Path.of("docs", "operations.md"));
        String recipe = page.substring(page.indexOf("feedertwin acl feeders/")).split("```", 2)[0];
        // Only root can give files away, and only under root does Mosquitto become that user.
        String owner = System.getProperty("user.name").equals("root") ? "mosquitto" : System.getProperty("user.name");
        int port = Ports.free();
        Certificates.selfSigned(folder, "server");
        Files.copy(folder.resolve("server.pem"), folder.resolve("ca.pem"));
        Files.writeString(
                folder.resolve("acl.txt"), CommandRun.of("acl", "suburb").out());
        Files.writeString(
                folder.resolve("mosquitto.conf"),
                Files.readString(Path.of("docs", "mosquitto", "mosquitto.conf"))
                        .replaceAll("/etc/mosquitto|/var/lib/mosquitto", folder.toString())
                        .replace("listener 8883", "listener " + port + " 127.0.0.1"));
        Process setUp = new ProcessBuilder(
                        "sh",
                        "-ec",
                        "chown " + owner + " . server.key\n"
                                + recipe.replace("feedertwin acl feeders/", "cat acl.txt")
                                        .replace("/etc/mosquitto", ".")
                                        .replace("mosquitto:", owner + ":")
                                        .replace(
                                                "mosquitto_passwd",
                                                "printf 'pass\\npass\\n' | " + program("bin", "mosquitto_passwd")))
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String said = new String(setUp.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(setUp.waitFor()).as(said).isZero();

        Path log = folder.resolve("log");
        Process broker = new ProcessBuilder(
                        program("sbin", "mosquitto").toString(),
                        "-c",
                        folder.resolve("mosquitto.conf").toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        var settings = new MqttSettings(
                MqttSettings.url("mqtts://127.0.0.1:" + port),
                "feedertwin",
                new Secret("pass"),
                Tls.client(folder.resolve("ca.pem"), null, null, null));
        try (var link = new MqttLink(settings, "test", MqttLink.Session.CLEAN, delivery -> {})) {
            link.start();
            eventually().until(() -> link.readiness().up() || !broker.isAlive());
            assertThat(link.readiness().up()).as(Files.readString(log)).isTrue();
        } finally {
            broker.destroy();
            broker.waitFor();
        }
    }
}
