package org.feedertwin.service.history;

import java.time.Duration;
import java.time.LocalDate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.twin.Review;

/** The reviewed intervals of one local day, added up, so that a month can be shown without reading each. */
public record DayTotals(LocalDate date, Scorecard score, List<DeviceEnergy> devices) {
    public record DeviceEnergy(String device, double availableKwh, double curtailedKwh) {
        public DeviceEnergy plus(DeviceEnergy other) {
            return new DeviceEnergy(device, availableKwh + other.availableKwh, curtailedKwh + other.curtailedKwh);
        }
    }

    public DayTotals {
        devices = List.copyOf(devices);
    }

    /** The totals of the days that some records add to. */
    public static List<DayTotals> after(
            List<DecisionRecord> records, Feeder feeder, Function<LocalDate, Optional<DayTotals>> before) {
        Map<LocalDate, DayTotals> days = new TreeMap<>();
        records.stream()
                .flatMap(made -> Stream.ofNullable(made.review()))
                .forEach(review -> days.compute(
                        LocalDate.ofInstant(review.start(), feeder.site().timezone()),
                        (date, day) -> Optional.ofNullable(day)
                                .or(() -> before.apply(date))
                                .orElse(new DayTotals(date, Scorecard.NONE, List.of()))
                                .plus(review, feeder)));
        return List.copyOf(days.values());
    }

    public static double curtailedKw(Review.DeviceReview device) {
        return Math.max(0, device.availableKw() - Math.max(0, device.producedKw()));
    }

    private DayTotals plus(Review review, Feeder feeder) {
        Duration interval = feeder.rules().interval();
        Set<String> batteries = feeder.idsOf(Device.Type.BATTERY);
        double hours = (double) interval.toSeconds() / 3600;
        Map<String, DeviceEnergy> sums = new LinkedHashMap<>();
        devices.forEach(each -> sums.put(each.device(), each));
        review.devices()
                .forEach(each -> sums.merge(
                        each.device(),
                        new DeviceEnergy(
                                each.device(),
                                batteries.contains(each.device())
                                        ? 0
                                        : hours * Math.max(each.availableKw(), each.producedKw()),
                                hours * curtailedKw(each)),
                        DeviceEnergy::plus));
        return new DayTotals(date, score.plus(Scorecard.of(review, interval)), List.copyOf(sums.values()));
    }
}
