package org.feedertwin.simulation;

import java.util.Iterator;
import java.util.stream.Stream;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;

/**
 * Finds the shared curves that pass the limits in the fewest judged windows of a recording, and of those waste least.
 *
 * <p>It is a pattern search on a grid of the two starts, in thousandths of a per unit. A later volt-watt start wastes
 * less until it passes a limit, so each volt-var start is scored at its best volt-watt start, found by walking from its
 * neighbour's. The volt-var start then moves each way until two in a row are no better, since that grid is bumpy.
 */
final class SharedCurveSearch {

    private static final int VOLT_VAR_STEP = 5;
    private static final int EARLIEST_VOLT_VAR = 980;
    private static final int LATEST_VOLT_VAR = 1080;
    private static final int EARLIEST_VOLT_WATT = 1050;
    private static final int LATEST_VOLT_WATT = 1090;
    private static final int MISSES = 2;

    /** The search begins with curves whose middles lie this far under the limit. */
    private static final int VOLT_VAR_LEAD = 25;

    private static final int VOLT_WATT_LEAD = 7;

    private record Trial(int voltVar, int voltWatt, int violations, double wasteKwh) {
        boolean beats(Trial other) {
            return violations < other.violations || (violations == other.violations && wasteKwh < other.wasteKwh);
        }
    }

    private final Feeder feeder;
    private final Recording recording;
    private final ReplaySettings settings;
    private int fewestViolations = Integer.MAX_VALUE;

    private SharedCurveSearch(Feeder feeder, Recording recording, ReplaySettings settings) {
        this.feeder = feeder;
        this.recording = recording;
        this.settings = settings;
    }

    static SharedCurves best(Feeder feeder, Recording recording, ReplaySettings settings) {
        Trial best = new SharedCurveSearch(feeder, recording, settings).search();
        return curves(best.voltVar(), best.voltWatt());
    }

    private static SharedCurves curves(int voltVar, int voltWatt) {
        return new SharedCurves(voltVar / 1000.0, voltWatt / 1000.0);
    }

    private Trial search() {
        int limit = (int) Math.round(1000 * feeder.rules().voltage().general().maxPu());
        Trial first = column(
                Math.max(
                        EARLIEST_VOLT_VAR,
                        Math.min(LATEST_VOLT_VAR, (limit - VOLT_VAR_LEAD) / VOLT_VAR_STEP * VOLT_VAR_STEP)),
                Math.max(EARLIEST_VOLT_WATT, Math.min(LATEST_VOLT_WATT, limit - VOLT_WATT_LEAD)));
        Trial best = first;
        for (int step : new int[] {-VOLT_VAR_STEP, VOLT_VAR_STEP}) {
            Trial last = first;
            for (int misses = 0;
                    misses < MISSES
                            && last.voltVar() + step >= EARLIEST_VOLT_VAR
                            && last.voltVar() + step <= LATEST_VOLT_VAR; ) {
                last = column(last.voltVar() + step, last.voltWatt());
                misses = last.beats(best) ? 0 : misses + 1;
                best = last.beats(best) ? last : best;
            }
        }
        return best;
    }

    /** The best volt-watt start beside this volt-var start. */
    private Trial column(int voltVar, int voltWatt) {
        Trial best = trial(voltVar, voltWatt);
        for (int earlier = voltWatt - 1; best.violations() > 0 && earlier >= EARLIEST_VOLT_WATT; earlier--) {
            Trial tried = trial(voltVar, earlier);
            best = best.beats(tried) ? best : tried;
        }
        for (int later = voltWatt + 1; best.voltWatt() == later - 1 && later <= LATEST_VOLT_WATT; later++) {
            Trial tried = trial(voltVar, later);
            best = tried.beats(best) ? tried : best;
        }
        return best;
    }

    /** One that has already passed the limits more often than the best so far is broken off. */
    private Trial trial(int voltVar, int voltWatt) {
        var run = new AutonomousRun(feeder, settings, curves(voltVar, voltWatt)::of);
        var account = new Account(feeder);
        try (Stream<Recording.Interval> intervals = recording.intervals()) {
            for (Iterator<Recording.Interval> each = intervals.iterator(); each.hasNext(); ) {
                account.add(run.run(each.next()));
                if (account.windows().violations() > fewestViolations) {
                    return new Trial(voltVar, voltWatt, Integer.MAX_VALUE, Double.POSITIVE_INFINITY);
                }
            }
        }
        fewestViolations = account.windows().violations();
        return new Trial(voltVar, voltWatt, fewestViolations, account.wasteKwh());
    }
}
