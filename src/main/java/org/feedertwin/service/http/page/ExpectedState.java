package org.feedertwin.service.http.page;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.PropertyNamingStrategies.SnakeCaseStrategy;
import com.fasterxml.jackson.databind.annotation.JsonNaming;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.history.DecisionRecord;
import org.feedertwin.twin.Outlook;
import org.feedertwin.twin.Review;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Command;
import org.jspecify.annotations.Nullable;

/**
 * The interval that was last commanded, as the twin expects it.
 *
 * @param points empty where the power flow diverged
 * @param highestLoading as a share of the rating; zero where nothing is rated
 */
@JsonNaming(SnakeCaseStrategy.class)
record ExpectedState(List<Point> points, double highestLoading, List<DeviceRow> devices) {

    /** @param bus its place in the diagram */
    @JsonNaming(SnakeCaseStrategy.class)
    record Point(int bus, String phase, double pu, double uncontrolledPu, double minPu, double maxPu) {}

    /**
     * @param availableKw expected; null without a forecast
     * @param reportedKw in the last interval that was reviewed
     * @param compliance "following", "disobedient" or "unknown"
     * @param told in words, for a battery, a charger, a regulator or a capacitor
     */
    @JsonNaming(SnakeCaseStrategy.class)
    record DeviceRow(
            String device,
            @JsonProperty("p_limit_kw") @Nullable Double limitKw,
            @JsonProperty("q_kvar") double kvar,
            String reason,
            @Nullable Double availableKw,
            @Nullable Double producedKw,
            @Nullable Double reportedKw,
            @Nullable Double reportedKvar,
            String compliance,
            boolean curves,
            @Nullable String told) {}

    static final ExpectedState NONE = new ExpectedState(List.of(), 0, List.of());

    private static Map<String, Review.DeviceReview> byDevice(@Nullable Review review) {
        return review == null
                ? Map.of()
                : review.devices().stream().collect(Collectors.toMap(Review.DeviceReview::device, device -> device));
    }

    static ExpectedState of(Feeder feeder, DecisionRecord made, @Nullable Review review) {
        Map<String, Integer> buses = new HashMap<>();
        feeder.network().buses().forEach(bus -> buses.put(bus.name(), buses.size()));
        Map<String, Review.DeviceReview> reviews = byDevice(review);
        // Regulators and capacitors have no review, so only an alarm says that one is stuck.
        Set<String> disobedient = made.decision().alarms().stream()
                .filter(alarm -> alarm.kind() == Alarm.Kind.DISOBEDIENT_DEVICE)
                .flatMap(alarm -> Stream.ofNullable(alarm.subject()))
                .collect(Collectors.toSet());
        List<Point> points = new ArrayList<>();
        for (Outlook.PointVoltage point : made.points()) {
            Integer bus = buses.get(point.bus());
            if (bus != null) {
                String phase = point.name().substring(point.name().lastIndexOf('.') + 1);
                points.add(new Point(
                        bus,
                        phase,
                        Rounding.of(point.expectedPu()),
                        Rounding.of(point.uncontrolledPu()),
                        point.minPu(),
                        point.maxPu()));
            }
        }
        return new ExpectedState(
                points,
                made.highestLoading(),
                made.devices().stream()
                        .map(plan -> row(
                                plan.command(),
                                made.hasForecast() ? plan : null,
                                reviews.get(plan.command().device()),
                                disobedient.contains(plan.command().device())))
                        .toList());
    }

    private static DeviceRow row(
            Command command, Outlook.@Nullable DevicePlan plan, Review.@Nullable DeviceReview review, boolean named) {
        Review.Compliance unreviewed = named ? Review.Compliance.DISOBEDIENT : Review.Compliance.UNKNOWN;
        Review.Compliance compliance = review == null ? unreviewed : review.compliance();
        Review.DeviceReview heard = compliance == Review.Compliance.UNKNOWN ? null : review;
        return new DeviceRow(
                command.device(),
                command.pLimitKw(),
                command.qKvar(),
                command.reason(),
                plan == null ? null : plan.availableKw(),
                plan == null ? null : plan.producedKw(),
                heard == null ? null : heard.producedKw(),
                heard == null ? null : heard.qKvar(),
                compliance.name().toLowerCase(Locale.ROOT),
                command.settings().hasCurves(),
                told(command.settings(), plan == null ? null : plan.socPct()));
    }

    private static @Nullable String told(DeviceSettings settings, @Nullable Double socPct) {
        Double kw = settings.pKw();
        List<String> parts = new ArrayList<>();
        if (settings.position() != null) {
            parts.add(settings.position().describe());
        } else if (kw != null) {
            parts.add(
                    kw == 0
                            ? "idle"
                            : String.format(Locale.ROOT, "%s %.1f", kw < 0 ? "charge" : "discharge", Math.abs(kw)));
        } else if (settings.importLimitKw() != null) {
            parts.add(String.format(Locale.ROOT, "draw up to %.1f", settings.importLimitKw()));
        }
        if (socPct != null) {
            parts.add(String.format(Locale.ROOT, "%.0f %% full", socPct));
        }
        return parts.isEmpty() ? null : String.join(", ", parts);
    }
}
