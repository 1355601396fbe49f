package org.feedertwin.service.http.page;

import com.fasterxml.jackson.databind.PropertyNamingStrategies.SnakeCaseStrategy;
import com.fasterxml.jackson.databind.annotation.JsonNaming;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Set;
import org.feedertwin.service.history.DecisionRecord;
import org.feedertwin.twin.Outlook;
import org.feedertwin.twin.Review;
import org.jspecify.annotations.Nullable;

/**
 * One interval of a feeder's day.
 *
 * @param start in seconds since 1970
 * @param reviewed whether the powers come from the interval's readings, rather than from the forecast
 * @param voltage as expected when the interval was commanded; null where that is unknown
 */
@JsonNaming(SnakeCaseStrategy.class)
record DayPoint(
        long start,
        boolean reviewed,
        double availableKw,
        double deliveredKw,
        double svcKvar,
        double inverterKvar,
        @Nullable Envelope voltage) {

    @JsonNaming(SnakeCaseStrategy.class)
    record Envelope(double minPu, double maxPu, double uncontrolledMinPu, double uncontrolledMaxPu) {}

    static DayPoint expected(DecisionRecord made, Set<String> svcs) {
        double availableKw = 0;
        double deliveredKw = 0;
        double svcKvar = 0;
        double inverterKvar = 0;
        for (Outlook.DevicePlan plan : made.devices()) {
            availableKw += plan.availableKw();
            deliveredKw += Math.max(0, Math.min(plan.availableKw(), plan.producedKw()));
            boolean svc = svcs.contains(plan.command().device());
            svcKvar += svc ? plan.qKvar() : 0;
            inverterKvar += svc ? 0 : plan.qKvar();
        }
        return new DayPoint(
                made.decision().validFrom().getEpochSecond(),
                false,
                availableKw,
                deliveredKw,
                svcKvar,
                inverterKvar,
                envelope(made.points()));
    }

    private static @Nullable Envelope envelope(List<Outlook.PointVoltage> points) {
        var expected = new DoubleSummaryStatistics();
        var uncontrolled = new DoubleSummaryStatistics();
        for (Outlook.PointVoltage point : points) {
            expected.accept(point.expectedPu());
            if (Double.isFinite(point.uncontrolledPu())) {
                uncontrolled.accept(point.uncontrolledPu());
            }
        }
        return expected.getCount() == 0
                ? null
                : new Envelope(expected.getMin(), expected.getMax(), uncontrolled.getMin(), uncontrolled.getMax());
    }

    static DayPoint reviewed(Review review, Set<String> svcs, Set<String> inverters, @Nullable DayPoint forecast) {
        double availableKw = 0;
        double deliveredKw = 0;
        double svcKvar = 0;
        double inverterKvar = 0;
        for (Review.DeviceReview device : review.devices()) {
            boolean svc = svcs.contains(device.device());
            double producedKw = inverters.contains(device.device()) ? Math.max(0, device.producedKw()) : 0;
            availableKw += Math.max(device.availableKw(), producedKw);
            deliveredKw += producedKw;
            svcKvar += svc ? device.qKvar() : 0;
            inverterKvar += svc ? 0 : device.qKvar();
        }
        return new DayPoint(
                review.start().getEpochSecond(),
                true,
                availableKw,
                deliveredKw,
                svcKvar,
                inverterKvar,
                forecast == null ? null : forecast.voltage);
    }
}
