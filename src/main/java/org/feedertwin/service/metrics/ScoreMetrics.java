package org.feedertwin.service.metrics;

import io.micrometer.core.instrument.Counter;
import org.feedertwin.service.history.Scorecard;

/** What a feeder's readings showed afterwards, where the other metrics say what was expected. */
final class ScoreMetrics {
    private final Counter reviewed;
    private final Counter measured;
    private final Counter violated;
    private final Counter prevented;
    private volatile double errorPu;

    ScoreMetrics(MeterGroup meters) {
        reviewed = meters.counter("reviewed.intervals", "Intervals whose readings the twin has estimated a state from");
        measured = meters.counter("measured.violations", "Intervals in which a meter's own voltage was past a limit");
        violated = meters.counter(
                "estimated.violations", "Intervals in which a meter, or the estimated state, was past a limit");
        prevented = meters.counter(
                "preventable.violations", "Violations that the commands withheld in shadow mode would have prevented");
        meters.gauge(
                "voltage.error.pu",
                "Root mean square of measured less predicted voltages in the last interval",
                () -> errorPu);
    }

    void add(Scorecard interval) {
        reviewed.increment(interval.intervals());
        measured.increment(interval.measuredViolations());
        violated.increment(interval.violations());
        prevented.increment(interval.shadow().prevented());
        errorPu = interval.voltages() == 0 ? 0 : interval.errorPu();
    }
}
