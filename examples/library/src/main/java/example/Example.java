package example;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.feedertwin.dispatch.Dispatch;
import org.feedertwin.dispatch.Dispatcher;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.twin.Event;
import org.feedertwin.twin.Step;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Reading;

/** The power flow, the dispatch and the twin, on the bundled suburb at a sunny noon. */
public final class Example {
    private static final double HOME_KW = 0.4;
    private static final double SUN_SHARE = 0.9;

    private Example() {}

    public static void main(String[] arguments) {
        Feeder feeder = FeederLoader.load("suburb").feeder();
        Conditions noon = sunnyNoon(feeder);

        FlowResult alone = new PowerFlow(feeder).solve(noon);
        System.out.printf("Left alone: %.4f pu%n", alone.vMaxPu());

        Dispatch dispatch = new Dispatcher(feeder).solve(noon);
        System.out.printf(
                "Dispatched: %.4f pu, %s, %.1f kW curtailed%n",
                dispatch.flow().vMaxPu(), dispatch.status(), dispatch.curtailedKw());

        Instant start = Instant.parse("2025-11-03T01:30:00Z");
        Instant end = start.plus(feeder.rules().interval());
        Twin twin = new Twin(feeder, TwinSettings.DEFAULT);
        Step step = twin.step(TwinState.INITIAL, new Event.Readings(end, readings(feeder, noon, start)));
        // Keep step.state() for the next event.
        Command command = step.outcomes().get(0).commands().get(0);
        System.out.printf(
                "Commanded: %s at most %.2f kW from %s%n", command.device(), command.pLimitKw(), command.validFrom());
    }

    private static Conditions sunnyNoon(Feeder feeder) {
        Conditions.Builder noon = Conditions.builder(feeder);
        for (int k = 0; k < feeder.network().loads().size(); k++) {
            noon.load(k, HOME_KW);
        }
        for (int k = 0; k < feeder.devices().size(); k++) {
            if (feeder.devices().get(k).isPv()) {
                noon.available(k, SUN_SHARE * feeder.devices().get(k).kva());
            }
        }
        return noon.build();
    }

    private static List<Reading> readings(Feeder feeder, Conditions conditions, Instant start) {
        List<Reading> readings = new ArrayList<>();
        for (int k = 0; k < feeder.network().loads().size(); k++) {
            readings.add(Reading.Power.of(feeder.network().loads().get(k).name(), start, conditions.loadKw(k)));
        }
        for (int k = 0; k < feeder.devices().size(); k++) {
            readings.add(Reading.Power.of(feeder.devices().get(k).id(), start, conditions.availableKw(k)));
        }
        return readings;
    }
}
