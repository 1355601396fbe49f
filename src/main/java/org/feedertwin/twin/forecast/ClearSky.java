package org.feedertwin.twin.forecast;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import org.feedertwin.network.Feeder;

/**
 * The shape of a cloudless day, from the sun's elevation. The declination and the equation of time are the usual
 * one-line approximations, good to about a degree; the forecast learns what the roofs make of it.
 */
public final class ClearSky {
    /** Keeps ratios to the clear sky finite at dawn. */
    private static final double TWILIGHT = 0.03;

    private ClearSky() {}

    /** As a share of an inverter's rating. */
    public static double share(Feeder.Location location, Instant time) {
        OffsetDateTime utc = time.atOffset(ZoneOffset.UTC);
        double year = 2 * Math.PI * (utc.getDayOfYear() - 81) / 365;
        double declination = Math.toRadians(23.44) * StrictMath.sin(year);
        double equationMinutes =
                9.87 * StrictMath.sin(2 * year) - 7.53 * StrictMath.cos(year) - 1.5 * StrictMath.sin(year);
        double solarHours =
                utc.toLocalTime().toSecondOfDay() / 3600.0 + location.longitudeDeg() / 15 + equationMinutes / 60;
        double latitude = Math.toRadians(location.latitudeDeg());
        double level = StrictMath.sin(latitude) * StrictMath.sin(declination);
        double swing = StrictMath.cos(latitude) * StrictMath.cos(declination);
        double height = level + swing * StrictMath.cos(Math.toRadians(15 * (solarHours - 12)));
        // Panels are tilted towards the noon sun, which makes up for part of a low one.
        return TWILIGHT + 0.9 * Math.max(0, height) / Math.sqrt(Math.max(0.1, level + swing));
    }
}
