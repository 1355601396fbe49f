package org.feedertwin.service.metrics;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.feedertwin.format.Names;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.history.DayTotals;
import org.feedertwin.service.history.Scorecard;
import org.feedertwin.twin.Outcome;
import org.feedertwin.twin.Receipt;
import org.feedertwin.twin.Review;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.jspecify.annotations.Nullable;

/** One feeder's metrics. */
final class FeederMetrics {

    private static final double WATTS_PER_KW = 1000;

    private final MeterRegistry registry;
    private final MeterGroup meters;
    private final @Nullable DeviceMetrics devices;
    private final Counter accepted;
    private final Counter late;
    private final Counter duplicate;
    private final Counter refused;
    private final Map<Decision.Status, Counter> decisions = new EnumMap<>(Decision.Status.class);
    private final Counter availableEnergy;
    private final Counter curtailedEnergy;
    private final Counter lostEnergy;
    private final ScoreMetrics score;
    private final FlexibleMetrics flexible;
    private final Timer solveTime;
    private final Timer latency;

    private volatile Feeder.Rules rules = Feeder.Rules.DEFAULT;
    private @Nullable Feeder feeder;
    private volatile Mode mode = Mode.ACTIVE;
    private volatile @Nullable Decision decision;
    private volatile Latest latest = Latest.NONE;
    private volatile long readingNanos;
    private volatile long decisionNanos;
    private Instant reviewed = Instant.MIN;
    private @Nullable Review lastReview;

    FeederMetrics(MeterRegistry registry, String id, boolean perDevice) {
        this.registry = registry;
        meters = new MeterGroup(registry, "feeder", id);
        devices = perDevice ? new DeviceMetrics(registry, id) : null;
        readingNanos = registry.config().clock().monotonicTime();
        decisionNanos = readingNanos;
        String readings = "Readings received, by what became of them";
        accepted = meters.counter("readings", readings, "outcome", "accepted");
        late = meters.counter("readings", readings, "outcome", "late");
        duplicate = meters.counter("readings", readings, "outcome", "duplicate");
        refused = meters.counter("readings", readings, "outcome", "refused");
        for (Decision.Status status : Decision.Status.values()) {
            decisions.put(
                    status,
                    meters.counter("decisions", "Decisions made, by their status", "status", Names.word(status)));
        }
        availableEnergy =
                meters.counter("available.energy.joules", "Estimated energy that the sun made available to inverters");
        curtailedEnergy =
                meters.counter("curtailed.energy.joules", "Estimated energy that was available and not produced");
        lostEnergy = meters.counter("lost.energy.joules", "Estimated energy lost in lines and transformers");
        score = new ScoreMetrics(meters);
        flexible = new FlexibleMetrics(meters);
        solveTime = meters.histogram("solve.duration", "Time to estimate, forecast and dispatch for one decision");
        latency = meters.histogram(
                "command.latency",
                "Time from the reading or deadline that ends an interval until its commands are sent");
        registerState();
        registerExpectation();
    }

    private void registerState() {
        meters.gauge(
                "interval.seconds",
                "The length of a control interval",
                () -> rules.interval().toSeconds());
        meters.gauge(
                "telemetry.age.seconds",
                "Time since a reading was last accepted, or since the feeder was taken up",
                () -> secondsSince(readingNanos));
        meters.gauge(
                "decision.age.seconds",
                "Time since the last decision, or since the feeder was taken up",
                () -> secondsSince(decisionNanos));
        meters.gauge(
                "meters.reporting.ratio",
                "The share of meters and devices whose readings were in time for the last decision",
                () -> latest.reportingShare());
        meters.gauge(
                "fallback.active",
                "1 while the commands in force are the fallbacks",
                () -> figure(last -> last.status() == Decision.Status.FALLBACK ? 1.0 : 0.0));
        meters.gauge(
                "disobedient.devices",
                "Devices that do not follow their commands",
                // Alarms survive a restart, but name only the first few devices.
                () -> Math.max(latest.disobedient(), alarms(Alarm.Kind.DISOBEDIENT_DEVICE)));
        for (Mode each : Mode.values()) {
            meters.gauge(
                    "mode",
                    "1 for the mode that an operator has set, and 0 for the others",
                    () -> mode == each ? 1 : 0,
                    "mode",
                    Names.word(each));
        }
        for (Alarm.Kind kind : Alarm.Kind.values()) {
            meters.gauge(
                    "alarms", "Alarms of the last decision, by kind", () -> alarms(kind), "kind", Names.word(kind));
        }
        meters.gauge(
                "solve.passes",
                "Steps that the planner took for the last decision, each by one cone program",
                () -> latest.passes());
        meters.gauge(
                "model.error.ratio",
                "Mean difference between the last cone program's voltages and the power flow's",
                () -> latest.modelErrorPct() / 100);
    }

    private void registerExpectation() {
        String limit = "The feeder's voltage limits, in per unit";
        meters.gauge("voltage.limit.pu", limit, () -> rules.voltage().general().minPu(), "bound", "min");
        meters.gauge("voltage.limit.pu", limit, () -> rules.voltage().general().maxPu(), "bound", "max");
        meters.gauge(
                "voltage.min.pu",
                "Lowest expected voltage, in per unit; 0 while unknown",
                () -> figure(Decision::vMinPu));
        meters.gauge(
                "voltage.max.pu",
                "Highest expected voltage, in per unit; 0 while unknown",
                () -> figure(Decision::vMaxPu));
        meters.gauge(
                "voltage.headroom.pu",
                "Least distance from an expected voltage to its limit, in per unit; negative beyond it",
                () -> latest.headroomPu());
        meters.gauge(
                "loading.max.ratio",
                "Highest expected current as a share of its rating",
                () -> latest.highestLoading());
        meters.gauge(
                "available.power.watts",
                "Power that the sun is expected to make available",
                () -> WATTS_PER_KW * latest.availableKw());
        meters.gauge(
                "curtailed.power.watts",
                "Power that is expected to be curtailed",
                () -> WATTS_PER_KW * figure(Decision::curtailedKw));
        meters.gauge(
                "lost.power.watts",
                "Expected losses in lines and transformers",
                () -> WATTS_PER_KW * figure(Decision::lossKw));
        meters.gauge(
                "svc.output.vars",
                "Reactive power commanded of all SVCs; positive when injected",
                () -> WATTS_PER_KW * latest.svcKvar());
        meters.gauge(
                "inverter.output.vars",
                "Reactive power commanded of all inverters; positive when injected",
                () -> WATTS_PER_KW * latest.inverterKvar());
    }

    private double secondsSince(long nanos) {
        return (registry.config().clock().monotonicTime() - nanos) / 1e9;
    }

    private double figure(Function<Decision, @Nullable Double> field) {
        return Optional.ofNullable(decision).map(field).orElse(0.0);
    }

    private double alarms(Alarm.Kind kind) {
        return figure(last -> (double)
                last.alarms().stream().filter(alarm -> alarm.kind() == kind).count());
    }

    synchronized void serving(FeederView view) {
        rules = view.twin().feeder().rules();
        feeder = view.twin().feeder();
        mode = view.state().mode();
        decision = view.state().decision();
        if (devices != null) {
            devices.serving(view.twin().feeder());
        }
    }

    void received(Receipt receipt) {
        accepted.increment(receipt.accepted().size());
        late.increment(receipt.late().size());
        duplicate.increment(receipt.duplicates().size());
        refused.increment(receipt.refused().size());
        if (!receipt.accepted().isEmpty()) {
            readingNanos = registry.config().clock().monotonicTime();
        }
    }

    void unread(int count) {
        refused.increment(count);
    }

    synchronized void decided(Outcome outcome, Duration sinceEvent) {
        Decision made = outcome.decision();
        Decision before = decision;
        // An operator's act decides the same interval again, and reviews nothing anew.
        if (outcome.review() != null || before == null || !before.validFrom().equals(made.validFrom())) {
            lastReview = outcome.review();
        }
        decision = made;
        mode = made.mode();
        latest = Latest.of(outcome.outlook(), feeder == null ? Set.of() : feeder.idsOf(Device.Type.SVC), lastReview);
        if (feeder != null) {
            flexible.decided(feeder, outcome);
        }
        decisionNanos = registry.config().clock().monotonicTime();
        Objects.requireNonNull(decisions.get(made.status())).increment();
        solveTime.record(Math.round(made.solveMs() * 1000), TimeUnit.MICROSECONDS);
        latency.record(sinceEvent);
        Review review = outcome.review();
        if (review != null && !review.start().equals(reviewed)) {
            reviewed = review.start();
            score.add(Scorecard.of(review, rules.interval()));
            double joulesPerKw = WATTS_PER_KW * rules.interval().toSeconds();
            for (Review.DeviceReview device : review.devices()) {
                availableEnergy.increment(joulesPerKw * Math.max(0, device.availableKw()));
                curtailedEnergy.increment(joulesPerKw * DayTotals.curtailedKw(device));
            }
            lostEnergy.increment(joulesPerKw * Math.max(0, review.lossKw()));
        }
        if (devices != null) {
            devices.decided(outcome);
        }
    }

    synchronized void remove() {
        meters.remove();
        if (devices != null) {
            devices.remove();
        }
    }
}
