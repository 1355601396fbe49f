package org.feedertwin.service.http.page;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.PropertyNamingStrategies.SnakeCaseStrategy;
import com.fasterxml.jackson.databind.annotation.JsonNaming;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.recording.Times;
import org.feedertwin.format.table.CsvOutput;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.history.DayTotals;
import org.feedertwin.service.history.DecisionRecord;
import org.feedertwin.service.history.History;
import org.feedertwin.twin.Review;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Mode;
import org.jspecify.annotations.Nullable;

/**
 * What one customer's device was told, what it produced, and what that cost.
 *
 * @param command the one for the interval asked about, as on the wire; null if there was none
 * @param withheld whether shadow mode kept that back
 * @param intervals those of its local day that have been reviewed
 */
@JsonNaming(SnakeCaseStrategy.class)
record Statement(
        String device,
        String type,
        double kva,
        @Nullable String site,
        String date,
        @Nullable JsonNode command,
        boolean withheld,
        List<Interval> intervals,
        List<Period> days,
        List<Period> weeks,
        List<Period> months) {
    private static final int PERIODS = 14;

    /**
     * @param start in seconds since 1970
     * @param estimated whether the available power was neither reported nor seen in the output
     * @param voltagePu the device's own, or else that estimated at its site
     * @param reason that of its command; null where none was sent
     * @param toldKw a battery's setpoint, or else its or a charger's import limit as a negative power
     */
    @JsonNaming(SnakeCaseStrategy.class)
    record Interval(
            long start,
            double availableKw,
            double producedKw,
            double kvar,
            boolean estimated,
            @Nullable Double voltagePu,
            @Nullable String reason,
            @Nullable Double toldKw) {}

    /** @param medianPct what the feeder's median customer lost in it */
    @JsonNaming(SnakeCaseStrategy.class)
    record Period(String from, double availableKwh, double lostKwh, double lostPct, double medianPct) {}

    static Statement of(Feeder feeder, Device device, History history, Instant time) {
        ZoneId zone = feeder.site().timezone();
        Duration interval = feeder.rules().interval();
        LocalDate date = LocalDate.ofInstant(time, zone);
        NavigableMap<Instant, DecisionRecord> commanded = new TreeMap<>();
        NavigableMap<Instant, Review> reviews = new TreeMap<>();
        Instant dawn = date.atStartOfDay(zone).toInstant();
        for (DecisionRecord made : history.records(
                dawn, date.plusDays(1).atStartOfDay(zone).toInstant().plus(interval))) {
            commanded.put(made.decision().validFrom(), made);
            Optional.ofNullable(made.review()).ifPresent(review -> reviews.put(review.start(), review));
        }
        Optional<DecisionRecord> then = Optional.ofNullable(commanded.floorEntry(time))
                .filter(last -> time.isBefore(last.getKey().plus(interval)))
                .map(Map.Entry::getValue);
        // Only what has panels loses energy: what a limit holds back from a car is drawn later.
        List<DayTotals> days = device.isPv()
                ? history.days().stream()
                        .filter(day -> !day.date().isAfter(date))
                        .toList()
                : List.of();
        return new Statement(
                device.id(),
                device.type().label(),
                device.kva(),
                device.site(),
                date.toString(),
                then.flatMap(made -> commandOf(device, made))
                        .map(CommandJson::tree)
                        .orElse(null),
                then.filter(Statement::isWithheld).isPresent(),
                reviews.tailMap(dawn).values().stream()
                        .flatMap(review -> interval(device, review, commanded.get(review.start())).stream())
                        .toList(),
                periods(device, days, day -> day),
                periods(device, days, day -> day.with(DayOfWeek.MONDAY)),
                periods(device, days, day -> day.withDayOfMonth(1)));
    }

    private static boolean isWithheld(DecisionRecord made) {
        return made.decision().mode() == Mode.SHADOW;
    }

    private static Optional<Command> commandOf(Device device, DecisionRecord made) {
        return made.commands().stream()
                .filter(command -> command.device().equals(device.id()))
                .findFirst();
    }

    private static Optional<Interval> interval(Device device, Review review, @Nullable DecisionRecord made) {
        Double pu = Stream.concat(
                        review.voltages().stream()
                                .filter(each -> each.meter().equals(device.id()))
                                .map(Review.MeterVoltage::measuredPu),
                        review.loads().stream()
                                .filter(load -> load.load().equals(device.site()))
                                .map(Review.LoadReview::vPu))
                .findFirst()
                .orElse(null);
        Optional<Command> sent =
                Optional.ofNullable(made).filter(each -> !isWithheld(each)).flatMap(each -> commandOf(device, each));
        return review.devices().stream()
                .filter(each -> each.device().equals(device.id()))
                .findFirst()
                .map(own -> new Interval(
                        review.start().getEpochSecond(),
                        Math.max(own.availableKw(), own.producedKw()),
                        own.producedKw(),
                        own.qKvar(),
                        own.estimated(),
                        pu,
                        sent.map(Command::reason).orElse(null),
                        sent.map(command -> toldKw(command.settings())).orElse(null)));
    }

    private static @Nullable Double toldKw(DeviceSettings settings) {
        Double importKw = settings.importLimitKw();
        if (settings.pKw() != null || importKw == null) {
            return settings.pKw();
        }
        return -importKw;
    }

    /** Newest first. */
    private static List<Period> periods(Device device, List<DayTotals> days, UnaryOperator<LocalDate> firstDay) {
        NavigableMap<LocalDate, Map<String, DayTotals.DeviceEnergy>> sums = new TreeMap<>();
        days.forEach(day -> day.devices()
                .forEach(each -> sums.computeIfAbsent(firstDay.apply(day.date()), first -> new HashMap<>())
                        .merge(each.device(), each, DayTotals.DeviceEnergy::plus)));
        List<Period> periods = new ArrayList<>();
        sums.descendingMap().forEach((first, energies) -> {
            DayTotals.DeviceEnergy own = energies.get(device.id());
            double[] shares = energies.values().stream()
                    .filter(each -> each.availableKwh() > 0)
                    .mapToDouble(Statement::lostPct)
                    .sorted()
                    .toArray();
            if (own != null && periods.size() < PERIODS) {
                periods.add(new Period(
                        first.toString(),
                        own.availableKwh(),
                        own.curtailedKwh(),
                        lostPct(own),
                        shares.length == 0 ? 0 : (shares[(shares.length - 1) / 2] + shares[shares.length / 2]) / 2));
            }
        });
        return periods;
    }

    private static double lostPct(DayTotals.DeviceEnergy energy) {
        return energy.availableKwh() > 0 ? 100 * energy.curtailedKwh() / energy.availableKwh() : 0;
    }

    String csv(Feeder feeder) {
        var text = new StringWriter();
        try (var csv = new CsvOutput(text)) {
            if (feeder.idsOf(Device.Type.PV).contains(device)) {
                writeEnergies(csv, feeder);
            } else {
                writePowers(csv, feeder.site().timezone());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    /** Powers are positive when it injects. */
    private void writePowers(CsvOutput csv, ZoneId zone) {
        csv.row("device", "from", "p_kw", "q_kvar", "told_kw", "reason");
        intervals.forEach(each -> csv.row(
                CsvOutput.text(device),
                Times.format(Instant.ofEpochSecond(each.start), zone),
                number(each.producedKw),
                number(each.kvar),
                number(Objects.requireNonNullElse(each.toldKw, Double.NaN)),
                CsvOutput.text(Objects.requireNonNullElse(each.reason, ""))));
    }

    /** An inverter's intervals, days, weeks and months in one table. */
    private void writeEnergies(CsvOutput csv, Feeder feeder) {
        double hours = feeder.rules().interval().toSeconds() / 3600.0;
        csv.row(
                "device",
                "period",
                "from",
                "available_kwh",
                "lost_kwh",
                "lost_pct",
                "feeder_median_pct",
                "estimated",
                "reason");
        for (Interval each : intervals) {
            var energy = new DayTotals.DeviceEnergy(
                    device, hours * each.availableKw, hours * (each.availableKw - Math.max(0, each.producedKw)));
            csv.row(
                    CsvOutput.text(device),
                    "interval",
                    Times.format(
                            Instant.ofEpochSecond(each.start), feeder.site().timezone()),
                    number(energy.availableKwh()),
                    number(energy.curtailedKwh()),
                    number(lostPct(energy)),
                    "",
                    String.valueOf(each.estimated),
                    CsvOutput.text(Objects.requireNonNullElse(each.reason, "")));
        }
        BiConsumer<String, List<Period>> rows = (kind, periods) -> periods.forEach(each -> csv.row(
                CsvOutput.text(device),
                kind,
                each.from,
                number(each.availableKwh),
                number(each.lostKwh),
                number(each.lostPct),
                number(each.medianPct),
                "",
                ""));
        rows.accept("day", days);
        rows.accept("week", weeks);
        rows.accept("month", months);
    }

    private static String number(double value) {
        return CsvOutput.number(value, 3);
    }
}
