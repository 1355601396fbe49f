package org.feedertwin.service.node;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.feedertwin.service.Threads;
import org.feedertwin.service.mqtt.EmbeddedBroker;
import org.feedertwin.testing.MqttProbe;
import org.feedertwin.testing.RunningNode;
import org.feedertwin.testing.TwoHomes;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** An embedded broker, a client that hears all that the node says, and a folder for the node's data. */
abstract class NodeFixture {
    static final String ROOT = "feedertwin/v1/";

    @TempDir
    Path data;

    EmbeddedBroker broker;
    MqttProbe probe;

    @BeforeEach
    void startBroker() throws MqttException {
        broker = EmbeddedBroker.onLoopback(0);
        probe = new MqttProbe(broker.access().url().getPort()).subscribeToTwin();
    }

    @AfterEach
    void stopBroker() throws MqttException {
        probe.close();
        // It lingers for two seconds, which no test need wait for.
        Threads.start("broker-stop", broker::close);
    }

    RunningNode.Builder node() {
        return RunningNode.on(broker.access(), data);
    }

    void report(String feeder, int interval) throws MqttException {
        probe.publish(ROOT + feeder + "/telemetry", TwoHomes.readings(TwoHomes.start(interval)));
    }

    /** Reports an interval of {@link TwoHomes}, and returns the decision for the next. */
    JsonNode decide(String feeder, int interval) throws MqttException {
        report(feeder, interval);
        return probe.awaitDecision(feeder, TwoHomes.start(interval + 1));
    }
}
