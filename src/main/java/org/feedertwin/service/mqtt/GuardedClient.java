package org.feedertwin.service.mqtt;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.stream.Stream;
import org.eclipse.paho.client.mqttv3.MqttAsyncClient;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.internal.NetworkModule;
import org.eclipse.paho.client.mqttv3.internal.TCPNetworkModule;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;

/** Paho's client, reading through {@link InboundPackets}. */
final class GuardedClient extends MqttAsyncClient {
    private final MqttSettings broker;

    GuardedClient(MqttSettings broker, String clientId) throws MqttException {
        // Paho cannot parse a host with an underscore, so a plain connection is opened here.
        super(broker.isSecure() ? broker.url().toString() : "tcp://broker", clientId, new MemoryPersistence());
        this.broker = broker;
    }

    @Override
    protected NetworkModule[] createNetworkModules(String address, MqttConnectOptions options) throws MqttException {
        if (!broker.isSecure()) {
            var plain = new TCPNetworkModule(new NoDelaySockets(), broker.host(), broker.port(), getClientId());
            plain.setConnectTimeout(options.getConnectionTimeout());
            return new NetworkModule[] {new Guarded(plain)};
        }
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
