package org.feedertwin.twin.audit;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One thing that the measurements contradict.
 *
 * @param confidence from 0 to 1
 * @param note what else could explain it, and what would tell; empty where nothing else does
 * @param evidence null where no one meter shows it
 */
public record Finding(
        Kind kind,
        String element,
        String recorded,
        String found,
        double confidence,
        String note,
        @Nullable Evidence evidence) {
    public enum Kind {
        WRONG_PHASE,
        IMPEDANCE,
        SOURCE_VOLTAGE,
        UNREGISTERED_PV,
        METER_ERROR,
        SENSOR_ERROR
    }

    /** One meter's voltage less the model's, for each interval and NaN where unknown: as recorded, and as found. */
    public record Evidence(String meter, double[] beforePu, double[] afterPu) {}

    /** @param deviations by how many standard deviations it stands out; Chebyshev's bound assumes nothing of their distribution */
    static Finding of(Kind kind, String element, String recorded, String found, double deviations) {
        return new Finding(kind, element, recorded, found, Math.max(0, 1 - 1 / (deviations * deviations)), "", null);
    }

    Finding with(String remark, Evidence shown) {
        return new Finding(kind, element, recorded, found, confidence, remark, shown);
    }

    static String factor(double share) {
        return String.format(Locale.ROOT, "%.3f", 1 + share);
    }

    static String kw(double kw) {
        return String.format(Locale.ROOT, "%.1f kW", kw);
    }
}
