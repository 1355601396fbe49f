package org.feedertwin.testing;

import java.time.Instant;
import java.util.List;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.FeederView;
import org.feedertwin.twin.Outcome;
import org.feedertwin.twin.Outlook;
import org.feedertwin.twin.Review;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;

/** Made-up decisions with round figures, for what observes a twin. */
public final class Outcomes {
    public static final Feeder FEEDER = Feeder.of(
            "spur",
            Feeders.twoBuses(Complex.ONE, 0, 100, 0, 0),
            List.of(
                    Device.pv("pv", Connection.grounded("end", 1), 12, 5),
                    Device.svc("svc", Connection.grounded("end", 1), 5)));

    private Outcomes() {}

    public static FeederView view(String id) {
        return new FeederView(id, new Twin(FEEDER, TwinSettings.DEFAULT), TwinState.INITIAL, null, List.of());
    }

    /** In the half hour before, the inverter gave 6 of 10 kW, against its orders. Next it is to give 7 of 8. */
    public static Outcome at(long sequence, Instant from) {
        Instant until = from.plusSeconds(2400);
        var limit =
                new Command("pv", sequence, from, until, 7.0, -1, new Command.Fallback(1.0, 0), "overvoltage at end.a");
        var absorb = new Command(
                "svc", sequence, from, until, null, -3, new Command.Fallback(null, 0), "overvoltage at end.a");
        var alarm = new Alarm(Alarm.Kind.DISOBEDIENT_DEVICE, "pv", "pv ignores its commands");
        return new Outcome(
                new Decision(
                        sequence,
                        from,
                        until,
                        Mode.ACTIVE,
                        Decision.Status.OPTIMAL,
                        1.01,
                        1.09,
                        1.0,
                        0.5,
                        40,
                        List.of(alarm)),
                List.of(limit, absorb),
                new Outlook(
                        3,
                        0.002,
                        0.7,
                        0.01,
                        List.of(new Outlook.DevicePlan(limit, 8, 7), new Outlook.DevicePlan(absorb, 0, 0)),
                        List.of(new Outlook.PointVoltage("end.a", "end", 1.09, 1.12, 0.9, 1.1))),
                new Review(
                        from.minusSeconds(1800),
                        2,
                        4,
                        1,
                        0.4,
                        List.of(),
                        List.of(
                                new Review.DeviceReview("pv", 10, 6, 0, true, Review.Compliance.DISOBEDIENT),
                                new Review.DeviceReview("svc", 0, 0, -2, false, Review.Compliance.FOLLOWING))));
    }
}
