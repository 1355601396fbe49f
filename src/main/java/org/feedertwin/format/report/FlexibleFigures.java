package org.feedertwin.format.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.simulation.Account;
import org.feedertwin.simulation.FlexibleAccount;

/** Words what one policy did with batteries, cars, regulators and capacitors. */
public final class FlexibleFigures {
    private FlexibleFigures() {}

    /** One for each of those that the feeder has. */
    public static List<String> sentences(Feeder feeder, Account account) {
        FlexibleAccount flexible = account.flexible();
        List<String> sentences = new ArrayList<>();
        if (!feeder.movingElements().isEmpty()) {
            sentences.add("taps and capacitors made " + account.operations()
                    + (account.operations() == 1 ? " operation" : " operations"));
        }
        if (!feeder.idsOf(Device.Type.BATTERY).isEmpty()) {
            sentences.add(String.format(
                    Locale.ROOT,
                    "batteries took %.1f kWh and gave %.1f",
                    flexible.chargedKwh(),
                    flexible.dischargedKwh()));
        }
        if (!feeder.idsOf(Device.Type.EV).isEmpty()) {
            sentences.add(
                    flexible.deferredKwh() == 0
                            ? "no car waited"
                            : String.format(
                                    Locale.ROOT,
                                    "cars got %.1f kWh late, by up to %.1f hours, and were owed %.1f kWh at the end",
                                    flexible.deferredKwh(),
                                    flexible.longestDelayHours(),
                                    flexible.undeliveredKwh()));
        }
        return sentences;
    }
}
