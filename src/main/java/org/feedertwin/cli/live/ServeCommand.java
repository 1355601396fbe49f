package org.feedertwin.cli.live;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.feedertwin.cli.option.FeederArgument;
import org.feedertwin.cli.option.FeederOptions;
import org.feedertwin.cli.print.TextTable;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.service.Addresses;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.host.Solver;
import org.feedertwin.service.http.HttpSettings;
import org.feedertwin.service.kafka.KafkaHost;
import org.feedertwin.service.kafka.KafkaSettings;
import org.feedertwin.service.node.MqttField;
import org.feedertwin.service.node.NodeSettings;
import org.feedertwin.service.node.SingleNode;
import org.feedertwin.service.store.Store;
import org.feedertwin.twin.TwinSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "serve",
        header = "Run the twin live: readings in, commands out.",
        description = {"A changed feeder file is taken up without a restart.", Configuration.HELP},
        footerHeading = "%nExamples:%n",
        footer = {
            "  feedertwin serve feeders/ --mqtt mqtts://broker.example --mqtt-user feedertwin",
            "  feedertwin serve feeders/ --kafka kafka.example:9092",
            "  feedertwin serve suburb --clock event    (then: feedertwin simulate suburb)"
        },
        defaultValueProvider = Configuration.class)
public final class ServeCommand implements LiveCommand {
    static final String USUAL_DATA = "feedertwin-data";

    @Parameters(
            arity = "1..*",
            paramLabel = "FEEDER",
            description = FeederArgument.DESCRIPTION + " A folder means every feeder below it.")
    private List<String> feeders = List.of();

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "Where to keep history and state (./" + USUAL_DATA + ").")
    private Path data = Path.of(USUAL_DATA);

    @Option(
            names = "--advertise",
            paramLabel = "HOST[:PORT]",
            description = "With --kafka, where the other instances reach this one's HTTP (where it listens).")
    private @Nullable String advertise;

    @Mixin
    private FeederOptions feederOptions;

    @Mixin
    private CopiesOption copies;

    @Mixin
    private RunOptions run;

    @Mixin
    private TwinOptions twin;

    @Mixin
    private MqttOptions mqtt;

    @Mixin
    private KafkaOptions kafka;

    @Mixin
    private HttpOptions http;

    @Spec
    private CommandSpec spec;

    @Mixin
    private LiveLines lines;

    @Override
    public Integer call() {
        return LiveApplication.run(spec, http, http.port());
    }

    @Override
    public HttpOptions http() {
        return http;
    }

    @Override
    public Launch open(LiveProcess process, HttpSettings address) {
        TwinSettings settings = twin.settings(run.clock(TwinSettings.Clock.WALL), TwinSettings.DEFAULT.quiet());
        var catalog = new FeederCatalog(new FeederFiles(feeders, feederOptions), settings, copies.count());
        String serving =
                "Serving " + TextTable.printable(Names.list(catalog.ids())) + " on " + address.url() + "/ with ";
        Solver solver = process.own(twin.solver());
        Optional<KafkaSettings> cluster = kafka.settings();
        if (cluster.isPresent()) {
            KafkaOptions.warnOfUnused(spec, "--mqtt", "--data", "--retention");
            var fleet = new KafkaHost(cluster.get(), catalog, solver, advertised(address), run.intervals());
            return new Launch(
                    fleet, lines, serving + "Kafka at " + cluster.get().servers(), null);
        }
        NodeSettings limits = NodeSettings.DEFAULT.with(mqtt.clientId().orElse(null), run.intervals());
        Store store = process.own(new Store(data, twin.retention()));
        MqttOptions.Broker broker = process.own(mqtt.open(true, false));
        var field = new MqttField(broker.settings(), broker.embedded(), store, limits);
        return new Launch(
                new SingleNode(catalog, field, store, solver, limits),
                lines,
                serving + "MQTT at " + broker.settings().url(),
                null);
    }

    private String advertised(HttpSettings address) {
        if (advertise != null) {
            boolean bareIpv6 = advertise.matches("[^\\[]*:.*:.*");
            String host = bareIpv6 ? "[" + advertise + "]" : advertise;
            return host.matches(".*:\\d+") ? host : host + ":" + address.port();
        }
        try {
            InetAddress bound = address.address();
            return Addresses.authority(bound.isAnyLocalAddress() ? InetAddress.getLocalHost() : bound, address.port());
        } catch (UnknownHostException e) {
            throw new InputException("this machine's own address is not known; give it with --advertise");
        }
    }
}
