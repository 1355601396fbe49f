package org.feedertwin.format.opendss.circuit;

import java.time.Duration;
import org.feedertwin.format.opendss.syntax.ScriptFault;

/** A shape at equal steps. OpenDSS names a point by the time at which its step ends. */
@SuppressWarnings("ArrayRecordComponent") // The profiles of one shape share its arrays.
record EvenShape(Duration step, double[] active, double[] reactive) {
    private static final double MAX_STEP_HOURS = 24 * 366;
    private static final int MAX_RESAMPLED_POINTS = 600_000;

    static EvenShape of(double stepHours, double[] active, double[] reactive) {
        if (stepHours > MAX_STEP_HOURS || stepHours * 3600e3 < 1) {
            throw new ScriptFault("its interval must be from a millisecond to a year");
        }
        // A third of an hour is often written as 0.3333.
        double seconds = stepHours * 3600;
        boolean whole = Math.abs(seconds - Math.rint(seconds)) < 2e-3 * seconds;
        return new EvenShape(
                Duration.ofMillis(Math.round(1000 * (whole ? Math.rint(seconds) : seconds))), active, reactive);
    }

    /** Points at uneven hours, joined by straight lines and sampled at their shortest spacing. */
    static EvenShape resampled(double[] hours, double[] active, double[] reactive) {
        if (hours.length != active.length || !(hours[hours.length - 1] > 0)) {
            throw new ScriptFault("with interval=0 it needs an hour for each point");
        }
        double last = hours[hours.length - 1];
        double step = last;
        for (int k = 1; k < hours.length; k++) {
            if (hours[k] < hours[k - 1]) {
                throw new ScriptFault("its hours must rise");
            }
            step = hours[k] > hours[k - 1] ? Math.min(step, hours[k] - hours[k - 1]) : step;
        }
        int count = (int) Math.min(MAX_RESAMPLED_POINTS, Math.ceil(last / step - 1e-6));
        return of(last / count, sampled(hours, active, count), sampled(hours, reactive, count));
    }

    private static double[] sampled(double[] hours, double[] values, int count) {
        double[] sampled = new double[count];
        int next = 0;
        for (int k = 0; k < count; k++) {
            double hour = hours[hours.length - 1] * (k + 1) / count;
            while (next < hours.length - 1 && hours[next] < hour) {
                next++;
            }
            sampled[k] = next == 0 ? values[0] : CurveDefinition.between(hours, values, next, hour);
        }
        return sampled;
    }
}
