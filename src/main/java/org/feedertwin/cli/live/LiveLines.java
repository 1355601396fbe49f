package org.feedertwin.cli.live;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedertwin.cli.print.TextTable;
import org.feedertwin.format.Names;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.Payloads;
import org.feedertwin.format.recording.Times;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.Observer;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.twin.Outcome;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What the live commands print: a line for each decision, or for each simulated interval. */
final class LiveLines implements Observer {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mmXXX", Locale.ROOT);

    @Spec
    private CommandSpec command;

    @Option(names = "--json", description = "Print each line as a JSON object.")
    private boolean json;

    private final Map<String, ZoneId> zones = new ConcurrentHashMap<>();

    /** Tells the user something, on standard error. */
    void say(String text) {
        command.commandLine().getErr().println(text);
    }

    @Override
    public void serving(FeederView feeder) {
        zones.put(feeder.id(), feeder.twin().feeder().site().timezone());
    }

    @Override
    public void decided(String feeder, Outcome outcome, Duration latency) {
        Decision decision = outcome.decision();
        if (json) {
            print(Payloads.object()
                    .put("feeder", feeder)
                    .setAll(DecisionJson.tree(decision))
                    .toString());
            return;
        }
        String notes = Stream.concat(
                        Stream.of(decision.mode())
                                .filter(mode -> mode != Mode.ACTIVE)
                                .map(mode -> Names.word(mode) + " mode"),
                        decision.alarms().stream()
                                .map(alarm -> Names.word(alarm.kind()))
                                .distinct())
                .collect(Collectors.joining(", "));
        print(String.format(
                Locale.ROOT,
                "%s  decision %-4d %-15s %s  %5.0f ms%s",
                heading(feeder, decision.validFrom(), zones.getOrDefault(feeder, ZoneOffset.UTC)),
                decision.sequence(),
                Names.word(decision.status()),
                figures(decision.vMinPu(), decision.vMaxPu(), decision.curtailedKw(), decision.lossKw()),
                decision.solveMs(),
                notes.isEmpty() ? "" : "  " + notes));
    }

    /** The truth of one simulated interval. */
    void simulated(String feeder, IntervalResult result, ZoneId zone) {
        IntervalResult.State state = result.state();
        Double vMinPu = state == null ? null : state.vMinPu();
        Double vMaxPu = state == null ? null : state.vMaxPu();
        Double lossKw = state == null ? null : state.lossKw();
        ObjectNode line = Payloads.object()
                .put("feeder", feeder)
                .put("start", Times.format(result.start(), zone))
                .put("violated", result.violated())
                .put("v_min_pu", vMinPu)
                .put("v_max_pu", vMaxPu)
                .put("available_kw", result.availableKw())
                .put("curtailed_kw", result.curtailedKw())
                .put("loss_kw", lossKw);
        print(
                json
                        ? line.toString()
                        : heading(feeder, result.start(), zone) + "  "
                                + figures(vMinPu, vMaxPu, result.curtailedKw(), lossKw)
                                + (result.violated() ? "  outside limits" : ""));
    }

    private static String heading(String feeder, Instant time, ZoneId zone) {
        return TIME.format(time.atZone(zone)) + "  " + TextTable.printable(feeder);
    }

    private static String figures(
            @Nullable Double vMinPu, @Nullable Double vMaxPu, @Nullable Double curtailedKw, @Nullable Double lossKw) {
        return vMinPu == null
                ? "no power flow"
                : String.format(
                        Locale.ROOT,
                        "%.3f to %.3f pu  curtailed %6.1f kW  loss %6.2f kW",
                        vMinPu,
                        vMaxPu,
                        curtailedKw,
                        lossKw);
    }

    private void print(String line) {
        command.commandLine().getOut().println(line);
    }
}
