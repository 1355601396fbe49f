package org.feedertwin.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Keys and certificates from OpenSSL, as NAME.key and NAME.pem. */
public final class Certificates {
    private Certificates() {}

    /** One for 127.0.0.1 that signs itself. */
    public static void selfSigned(Path folder, String name) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(Stream.concat(
                                Stream.of(Prerequisites.program("openssl").toString()),
                                Stream.of(
                                        "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=%s -keyout %1$s.key -out %1$s.pem -addext subjectAltName=IP:127.0.0.1"
                                                .formatted(name)
                                                .split(" ")))
                        .toList())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String said = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(said).isZero();
    }
}
