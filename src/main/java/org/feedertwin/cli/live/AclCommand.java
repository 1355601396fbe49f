package org.feedertwin.cli.live;

import java.util.List;
import java.util.concurrent.Callable;
import org.feedertwin.cli.option.FeederArgument;
import org.feedertwin.cli.option.FeederOptions;
import org.feedertwin.cli.print.ExitStatus;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.mqtt.AccessRules;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "acl",
        header = "Print a Mosquitto ACL that confines each device to its own topics.",
        description = "The twin is the user 'feedertwin', and each meter or device the user FEEDER/DEVICE.",
        footerHeading = "%nExample:%n",
        footer = "  feedertwin acl feeders/ > /etc/mosquitto/feedertwin.acl")
public final class AclCommand implements Callable<Integer> {
    @Parameters(
            arity = "1..*",
            paramLabel = "FEEDER",
            description = FeederArgument.DESCRIPTION + " A folder means every feeder below it.")
    private List<String> feeders = List.of();

    @Mixin
    private FeederOptions options;

    @Spec
    private CommandSpec command;

    @Override
    public Integer call() {
        var files = new FeederFiles(feeders, options);
        List<Feeder> loaded =
                files.find().stream().map(source -> files.load(source).feeder()).toList();
        command.commandLine().getOut().print(AccessRules.forMosquitto(loaded));
        return ExitStatus.DONE;
    }
}
