package org.feedertwin.service.mqtt;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.stream.Stream;
import org.eclipse.paho.client.mqttv3.MqttAsyncClient;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.internal.NetworkModule;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;

/** Paho's client, reading through {@link InboundPackets}. */
final class GuardedClient extends MqttAsyncClient {
    GuardedClient(String url, String clientId) throws MqttException {
        super(url, clientId, new MemoryPersistence());
    }

    @Override
    protected NetworkModule[] createNetworkModules(String address, MqttConnectOptions options) throws MqttException {
        return Stream.of(super.createNetworkModules(address, options))
                .map(Guarded::new)
                .toArray(NetworkModule[]::new);
    }

    private record Guarded(NetworkModule plain) implements NetworkModule {
        @Override
        public void start() throws IOException, MqttException {
            plain.start();
        }

        @Override
        public InputStream getInputStream() throws IOException {
            return new InboundPackets(plain.getInputStream());
        }

        @Override
        public OutputStream getOutputStream() throws IOException {
            return plain.getOutputStream();
        }

        @Override
        public void stop() throws IOException {
            plain.stop();
        }

        @Override
        public String getServerURI() {
            return plain.getServerURI();
        }
    }
}
