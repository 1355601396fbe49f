package org.feedertwin.service.metrics;

import java.util.Set;
import java.util.function.Predicate;
import org.feedertwin.twin.Outlook;
import org.feedertwin.twin.Review;
import org.jspecify.annotations.Nullable;

/** The figures of a feeder's latest decision that gauges show. All are zero before the first. */
record Latest(
        int passes,
        double modelErrorPct,
        double highestLoading,
        double headroomPu,
        double availableKw,
        double svcKvar,
        double inverterKvar,
        double reportingShare,
        int disobedient) {

    static final Latest NONE = new Latest(0, 0, 0, 0, 0, 0, 0, 0, 0);

    /** @param review of the interval before the one commanded; null if there was none */
    static Latest of(Outlook outlook, Set<String> svcs, @Nullable Review review) {
        return new Latest(
                outlook.passes(),
                outlook.modelErrorPct(),
                outlook.highestLoading(),
                outlook.headroomPu(),
                outlook.devices().stream()
                        .mapToDouble(Outlook.DevicePlan::availableKw)
                        .sum(),
                kvar(outlook, svcs::contains),
                kvar(outlook, device -> !svcs.contains(device)),
                review == null || review.expected() == 0 ? 0 : (double) review.reporting() / review.expected(),
                review == null
                        ? 0
                        : (int) review.devices().stream()
                                .filter(device -> device.compliance() == Review.Compliance.DISOBEDIENT)
                                .count());
    }

    private static double kvar(Outlook outlook, Predicate<String> kind) {
        return outlook.devices().stream()
                .filter(plan -> kind.test(plan.command().device()))
                .mapToDouble(Outlook.DevicePlan::qKvar)
                .sum();
    }
}
