package org.feedertwin.service.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.nio.charset.StandardCharsets;
import java.util.Random;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.internal.wire.MqttPublish;
import org.eclipse.paho.client.mqttv3.internal.wire.MqttWireMessage;
import org.feedertwin.format.message.Payloads;
import org.junit.jupiter.api.Test;

class InboundPacketsTest {
    private static byte[] publication(String topic, int payloadBytes) throws IOException {
        var body = new ByteArrayOutputStream();
        var fields = new DataOutputStream(body);
        byte[] name = topic.getBytes(StandardCharsets.UTF_8);
        fields.writeShort(name.length);
        fields.write(name);
        fields.writeShort(77);
        fields.write(new byte[payloadBytes]);
        var packet = new ByteArrayOutputStream();
        packet.write(0x32);
        packet.writeBytes(MqttWireMessage.encodeMBI(body.size()));
        body.writeTo(packet);
        return packet.toByteArray();
    }

    private static MqttPublish asPahoSeesIt(byte[] packet) throws IOException, MqttException {
        return (MqttPublish)
                MqttWireMessage.createWireMessage(new InboundPackets(new ByteArrayInputStream(packet)).readAllBytes());
    }

    @Test
    void soundPacketsPassUnchangedHoweverTheyTrickleIn() throws IOException {
        var sent = new ByteArrayOutputStream();
        for (int size : new int[] {0, 119, 120, 121, 16_380, Payloads.MAX_BYTES}) {
            sent.writeBytes(publication("a/\u00e9%", size));
            sent.writeBytes(new byte[] {(byte) 0xD0, 0, 0x40, 2, 0, 9});
        }
        var random = new Random(1);
        var bytes = new ByteArrayInputStream(sent.toByteArray());
        var packets = new InboundPackets(new FilterInputStream(bytes) {
            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                if (random.nextInt(3) == 0) {
                    throw new SocketTimeoutException();
                }
                return super.read(into, offset, Math.min(length, 1 + random.nextInt(40)));
            }

            @Override
            public int available() {
                return 0;
            }
        });

        var received = new ByteArrayOutputStream();
        int timeouts = 0;
        while (received.size() < sent.size()) {
            try {
                received.write(packets.read());
            } catch (SocketTimeoutException e) {
                timeouts++;
            }
        }
        assertThat(received.toByteArray()).isEqualTo(sent.toByteArray());
        assertThat(timeouts).isPositive();
    }

    @Test
    void charactersThatPahoRefusesAreEncodedEvenInTheLongestTopic() throws Exception {
        assertThat(asPahoSeesIt(publication("a/\uFF50\u0001\uD83F\uDFFF", 3)).getTopicName())
                .isEqualTo("a/%EF%BD%90%01%F0%9F%BF%BF");
        assertThat(asPahoSeesIt(publication("\uFF50".repeat(5000) + "a" + "\u20AC".repeat(16_000), 3))
                        .getMessageId())
                .isEqualTo(77);
    }

    @Test
    void aHugePayloadIsCutToOneThatIsStillRefused() throws Exception {
        assertThat(asPahoSeesIt(publication("a", 5_000_000)).getPayload()).hasSize(Payloads.MAX_BYTES + 1);
    }
}
