package org.feedertwin.cli.live;

import java.util.List;
import java.util.Set;
import org.feedertwin.format.InputException;
import org.feedertwin.service.Observer;
import org.feedertwin.service.http.HttpSettings;
import org.feedertwin.service.kafka.Gateway;
import org.feedertwin.service.kafka.KafkaSettings;
import org.feedertwin.service.mqtt.MqttSettings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "gateway",
        header = "Carry telemetry from MQTT to Kafka, and commands back.",
        description = {"Each side is acknowledged only for what the other has taken.", Configuration.HELP},
        footerHeading = "%nExample:%n",
        footer = "  feedertwin gateway --mqtt mqtt://localhost:1883 --kafka localhost:9092",
        defaultValueProvider = Configuration.class)
public final class GatewayCommand implements LiveCommand {
    @Parameters(paramLabel = "ID", description = "The ids of the feeders to carry (all by default).")
    private List<String> feeders = List.of();

    @Mixin
    private KafkaOptions kafka;

    @Mixin
    private MqttOptions mqtt;

    @Mixin
    private HttpOptions http;

    @Spec
    private CommandSpec spec;

    @Override
    public Integer call() {
        cluster();
        // It has only health and metrics to show, so a twin on the same machine may have the usual port.
        return LiveApplication.run(spec, http, http.anyPort());
    }

    private KafkaSettings cluster() {
        return kafka.settings().orElseThrow(() -> new InputException("gateway needs --kafka HOST:PORT"));
    }

    @Override
    public HttpOptions http() {
        return http;
    }

    @Override
    public Launch open(LiveProcess process, HttpSettings address) {
        MqttSettings broker = process.own(mqtt.open()).settings();
        var gateway = new Gateway(cluster(), broker, mqtt.clientId().orElse("feedertwin-gateway"), Set.copyOf(feeders));
        return new Launch(
                gateway,
                Observer.NONE,
                "The gateway uses MQTT at " + broker.url() + "; health and metrics are at " + address.url() + "/q/",
                null);
    }
}
