package org.feedertwin.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.feedertwin.format.Names;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.Solver;
import org.feedertwin.service.http.HttpSettings;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.service.node.NodeSettings;
import org.feedertwin.service.node.SingleNode;
import org.feedertwin.service.store.Store;
import org.feedertwin.twin.TwinSettings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "serve",
        header = "Run the twin live: readings in, commands out.",
        description = {"A changed feeder file is taken up without a restart.", Configuration.HELP},
        footerHeading = "%nExamples:%n",
        footer = {
            "  feedertwin serve feeders/ --mqtt mqtts://broker.example --mqtt-user feedertwin",
            "  feedertwin serve suburb --clock event    (then: feedertwin simulate suburb)"
        },
        defaultValueProvider = Configuration.class)
final class ServeCommand implements Callable<Integer> {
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
    private HttpOptions http;

    @Mixin
    private LiveLines lines;

    @Override
    public Integer call() {
        try (var process = new LiveProcess()) {
            TwinSettings settings = twin.settings(run.clock(TwinSettings.Clock.WALL), TwinSettings.DEFAULT.quiet());
            var catalog = new FeederCatalog(new FeederFiles(feeders, feederOptions), settings, copies.count());
            HttpSettings address = http.settings();
            Solver solver = process.own(twin.solver());
            NodeSettings limits = NodeSettings.DEFAULT.with(mqtt.clientId().orElse(null), run.intervals());
            Store store = process.own(new Store(data, twin.retention()));
            MqttSettings broker = process.own(mqtt.open()).settings();
            var node = new SingleNode(catalog, broker, store, solver, limits);
            return process.run(node, address, lines, () -> announce(catalog, address, "MQTT at " + broker.url()));
        }
    }

    private void announce(FeederCatalog catalog, HttpSettings address, String broker) {
        lines.say("Serving " + TextTable.printable(Names.list(catalog.ids())) + " on " + address.url() + "/ with "
                + broker);
    }
}
