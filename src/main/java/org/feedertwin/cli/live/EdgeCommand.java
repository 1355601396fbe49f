package org.feedertwin.cli.live;

import java.nio.file.Path;
import java.util.UUID;
import org.feedertwin.service.Observer;
import org.feedertwin.service.edge.EdgeAgent;
import org.feedertwin.service.edge.Sites;
import org.feedertwin.service.http.HttpSettings;
import org.feedertwin.service.mqtt.MqttSettings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "edge",
        header = "Carry commands to SunSpec inverters, and their readings back.",
        description = {
            "It connects only to the addresses in its file, and writes nothing until a command comes.",
            Configuration.HELP
        },
        footerHeading = "%nExamples:%n",
        footer = {
            "  feedertwin edge sites.yaml --probe",
            "  feedertwin edge sites.yaml --mqtt mqtts://broker.example --read-only"
        },
        defaultValueProvider = Configuration.class)
public final class EdgeCommand implements LiveCommand {
    @Parameters(paramLabel = "SITES.yaml", description = "The feeder's id, and the address of each device and meter.")
    private Path file;

    @Option(
            names = "--probe",
            description = "Print what each device says of itself, with a line for the devices file, and stop.")
    private boolean probe;

    @Option(names = "--read-only", description = "Publish readings, and write to no device.")
    private boolean readOnly;

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "Where to keep commands and unsent readings (./feedertwin-edge).")
    private Path data = Path.of("feedertwin-edge");

    @Mixin
    private MqttOptions mqtt;

    @Mixin
    private HttpOptions http;

    @Spec
    private CommandSpec spec;

    @Override
    public Integer call() {
        Sites sites = Sites.read(file);
        return probe
                ? EdgeProbe.print(sites, spec.commandLine().getOut())
                : LiveApplication.run(spec, http, http.anyPort());
    }

    @Override
    public HttpOptions http() {
        return http;
    }

    @Override
    public Launch open(LiveProcess process, HttpSettings address) {
        MqttSettings broker = mqtt.join();
        var agent = new EdgeAgent(
                Sites.read(file),
                broker,
                mqtt.clientId()
                        .orElse("feedertwin-edge-"
                                + UUID.randomUUID().toString().substring(0, 7)),
                data,
                readOnly);
        return new Launch(
                agent,
                Observer.NONE,
                "The agent " + (readOnly ? "only reads" : "writes commands") + ", with MQTT at " + broker.url()
                        + "; health and metrics are at " + address.url() + "/q/",
                null);
    }
}
