package org.feedertwin.service.mqtt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.feedertwin.testing.Eventually.eventually;

import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.eclipse.paho.client.mqttv3.IMqttDeliveryToken;
import org.feedertwin.format.message.Payloads;
import org.feedertwin.testing.MqttProbe;
import org.junit.jupiter.api.Test;

class EmbeddedBrokerTest {
    @Test
    void takesAPacketThatArrivesByteByByte() throws Exception {
        // CONNECT with a clean session as "c", then PUBLISH of "hi" on "slow".
        byte[] packets = HexFormat.of().parseHex("100d00044d5154540402003c000163" + "30080004736c6f776869");
        try (EmbeddedBroker broker = EmbeddedBroker.onLoopback(0);
                var listener = new MqttProbe(broker.access().url().getPort()).subscribe("slow");
                var socket = new Socket("127.0.0.1", broker.access().url().getPort())) {
            socket.setTcpNoDelay(true);
            for (int i = 0; i < packets.length; i++) {
                if (i == 15) {
                    assertThat(socket.getInputStream().readNBytes(4)).containsExactly(0x20, 2, 0, 0);
                }
                socket.getOutputStream().write(packets[i]);
                Thread.sleep(5);
            }

            assertThat(listener.await("slow", 1))
                    .extracting(MqttProbe.Heard::payload)
                    .containsExactly("hi");
        }
    }

    /** MQTT lets a client go on without waiting for the answer to its CONNECT. */
    @Test
    void aClientThatSubscribesAtOnceIsNotHungUpOn() throws Exception {
        try (EmbeddedBroker broker = EmbeddedBroker.onLoopback(0)) {
            for (int client = 0; client < 20; client++) {
                try (var socket = new Socket("127.0.0.1", broker.access().url().getPort())) {
                    socket.setSoTimeout(60_000);
                    // CONNECT under a name of one letter, and SUBSCRIBE to "t".
                    socket.getOutputStream()
                            .write(HexFormat.of()
                                    .parseHex("100d00044d5154540402003c0001%02x8206000100017401"
                                            .formatted('a' + client)));

                    assertThat(socket.getInputStream().readNBytes(9)).containsExactly(0x20, 2, 0, 0, 0x90, 3, 0, 1, 1);
                }
            }
        }
    }

    @Test
    void carriesABurstWholeAndInOrder() throws Exception {
        try (EmbeddedBroker broker = EmbeddedBroker.onLoopback(0);
                var listener = new MqttProbe(broker.access().url().getPort()).subscribe("burst");
                var sender = new MqttProbe(broker.access().url().getPort())) {
            List<String> sent =
                    IntStream.range(0, 3000).mapToObj(String::valueOf).toList();
            for (String payload : sent) {
                sender.send("burst", payload, false);
            }

            assertThat(listener.await("burst", sent.size()))
                    .extracting(MqttProbe.Heard::payload)
                    .isEqualTo(sent);
        }
    }

    @Test
    void carriesTheLargestPayloadsOneAfterAnother() throws Exception {
        try (EmbeddedBroker broker = EmbeddedBroker.onLoopback(0);
                var listener = new MqttProbe(broker.access().url().getPort()).subscribe("large");
                var sender = new MqttProbe(broker.access().url().getPort())) {
            for (int i = 0; i < 8; i++) {
                sender.send("large", "x".repeat(Payloads.MAX_BYTES - i), false);
            }

            assertThat(listener.await("large", 8))
                    .extracting(
                            message -> Payloads.MAX_BYTES - message.payload().length())
                    .isEqualTo(IntStream.range(0, 8).boxed().toList());
        }
    }

    @Test
    void aNodesBrokerAcknowledgesAReadingOnlyOnceItIsStoredAndKeepsTheOrder() throws Exception {
        List<String> stored = new CopyOnWriteArrayList<>();
        var disk = new CompletableFuture<Void>();
        try (var own = new EmbeddedBroker(InetAddress.getLoopbackAddress(), 0, Accounts.NONE, true);
                var meter = new MqttProbe(own.access().port());
                var other = new MqttProbe(own.access().port()).subscribe("#")) {
            List<IMqttDeliveryToken> sent = new ArrayList<>();
            for (int i = 0; i < 600; i++) {
                sent.add(meter.send("feedertwin/v1/lane/telemetry/pv1", "" + i, false));
            }
            own.storeWith((topic, payload) -> {
                stored.add(new String(payload, StandardCharsets.UTF_8));
                return disk;
            });
            eventually().until(() -> stored.size() > 100);
            other.publish("chatter", "passes meanwhile");
            assertThat(sent).noneMatch(IMqttDeliveryToken::isComplete);

            disk.complete(null);

            sent.get(599).waitForCompletion(60_000);
            assertThat(stored)
                    .isEqualTo(IntStream.range(0, 600).mapToObj(String::valueOf).toList());
            assertThat(other.await("telemetry", 600))
                    .extracting(MqttProbe.Heard::payload)
                    .isEqualTo(stored);
        }
    }

    @Test
    void aHostMayHaveAnUnderscore() {
        var settings = MqttSettings.anonymous("mqtt://my_broker");
        assertThat(List.of(settings.host(), settings.port())).containsExactly("my_broker", 1883);
        assertThatThrownBy(() -> MqttSettings.url("mqtts://my_broker")).hasMessageContaining("underscore");
    }
}
