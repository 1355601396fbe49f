package org.feedertwin.format.report;

import static org.feedertwin.format.table.CsvOutput.number;
import static org.feedertwin.format.table.CsvOutput.text;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.feedertwin.format.InputException;
import org.feedertwin.format.recording.Times;
import org.feedertwin.format.table.CsvOutput;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Lever;
import org.feedertwin.network.SwitchPosition;
import org.feedertwin.simulation.Policy;
import org.feedertwin.simulation.Replay;
import org.feedertwin.simulation.ReplayResult;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.Order;

/**
 * Writes a replay's files as it runs, in bounded memory. They replace an earlier report only when {@link #finish} is
 * called, and never replace a file that no replay wrote.
 */
public final class ReportWriter implements Replay.Observer, AutoCloseable {

    private final Path folder;
    private final Feeder feeder;
    private final boolean plain;
    private final boolean flexible;
    private final CsvOutput intervals;
    private final CsvOutput commands;
    private final Map<Policy, Timeline> timelines = new LinkedHashMap<>();

    public ReportWriter(Path folder, Feeder feeder) {
        this.folder = folder;
        this.feeder = feeder;
        plain = feeder.devices().stream()
                .noneMatch(device -> device.accepts(Lever.CURVES) || device.accepts(Lever.EXPORT_LIMIT));
        flexible = feeder.devices().stream().anyMatch(Device::draws)
                || !feeder.rules().commanded().units().isEmpty();
        if (Files.exists(folder) && !Files.isDirectory(folder)) {
            throw new InputException(folder, "this is a file, and the report needs a folder");
        }
        try {
            Files.createDirectories(folder);
            for (ReportFile file : ReportFile.values()) {
                if (file.wouldReplaceAnothersFile(folder)) {
                    throw new InputException(
                            file.in(folder),
                            "the report would replace this file, which is not from a replay; choose another folder");
                }
            }
            intervals = ReportFile.INTERVALS.startCsv(folder);
            commands = ReportFile.COMMANDS.startCsv(
                    folder,
                    Stream.concat(
                                    plain ? Stream.of() : Stream.of(SettingsCells.columns()),
                                    flexible ? Stream.of("p_kw", "import_limit_kw", "position") : Stream.of())
                            .toArray(String[]::new));
        } catch (IOException e) {
            throw unwritable(folder, e);
        }
    }

    private static InputException unwritable(Path folder, IOException failure) {
        String cause = failure instanceof AccessDeniedException ? "permission denied" : failure.getMessage();
        return new InputException(folder, "cannot write the report: " + cause);
    }

    @Override
    public void interval(Map<Policy, IntervalResult> results) {
        try {
            results.forEach((policy, result) -> {
                String time = Times.format(result.start(), feeder.site().timezone());
                timelines.computeIfAbsent(policy, first -> new Timeline(feeder)).add(result);
                writeInterval(time, policy, result);
                if (policy == Policy.TWIN) {
                    writeCommands(time, result);
                }
            });
        } catch (UncheckedIOException e) {
            throw unwritable(folder, Objects.requireNonNull(e.getCause()));
        }
    }

    private void writeInterval(String time, Policy policy, IntervalResult result) {
        IntervalResult.State state = Objects.requireNonNullElse(
                result.state(),
                new IntervalResult.State(Double.NaN, Double.NaN, Double.NaN, "", Double.NaN, Double.NaN, Double.NaN));
        intervals.row(
                time,
                policy.label(),
                result.violated() ? "1" : "0",
                number(state.vMinPu(), 6),
                number(state.vMaxPu(), 6),
                text(state.worstPlace()),
                number(100 * state.highestLoading(), 2),
                number(result.availableKw(), 4),
                number(result.availableKw() - result.curtailedKw(), 4),
                number(result.curtailedKw(), 4),
                number(state.lossKw(), 4),
                number(state.sourceKw(), 4),
                number(result.qKvar(feeder.devices(), Device.Type.PV), 4),
                number(result.qKvar(feeder.devices(), Device.Type.SVC), 4),
                String.valueOf(result.devices().stream()
                        .filter(device -> device.order().expired())
                        .count()),
                text(state.heaviestBranch()));
    }

    private void writeCommands(String time, IntervalResult result) {
        for (int i = 0; i < feeder.devices().size(); i++) {
            Device device = feeder.devices().get(i);
            Order order = result.devices().get(i).order();
            double limitKw = Objects.requireNonNullElse(order.pLimitKw(), device.kva());
            writeCommand(time, device.id(), device.isPv() ? number(limitKw, 6) : "", order.settings());
        }
        for (int k = 0; k < result.switchgear().size(); k++) {
            writeCommand(
                    time,
                    feeder.rules().commanded().units().get(k).name(),
                    "",
                    result.switchgear().get(k).settings());
        }
    }

    private void writeCommand(String time, String name, String limit, DeviceSettings settings) {
        SwitchPosition position = settings.position();
        commands.row(Stream.of(
                        Stream.of(time, text(name), limit, number(settings.fixedKvar(), 6)),
                        plain ? Stream.<String>of() : SettingsCells.of(settings),
                        flexible
                                ? Stream.of(
                                        SettingsCells.cell(settings.pKw()),
                                        SettingsCells.cell(settings.importLimitKw()),
                                        position == null ? "" : position.describe())
                                : Stream.<String>of())
                .flatMap(cells -> cells)
                .toArray(String[]::new));
    }

    /** Writes what needs the totals, puts every file in its place, and returns the page. */
    public Path finish(ReplayResult result) {
        try {
            intervals.close();
            commands.close();
            writeDevices(result);
            writeCustomers(result);
            Files.writeString(ReportFile.PAGE.draftIn(folder), new ReportPage(result, timelines).html());
            for (ReportFile file : ReportFile.values()) {
                Files.move(file.draftIn(folder), file.in(folder), StandardCopyOption.REPLACE_EXISTING);
            }
            if (!timelines.containsKey(Policy.TWIN)) {
                Files.delete(ReportFile.COMMANDS.in(folder));
            }
            return ReportFile.PAGE.in(folder);
        } catch (IOException e) {
            throw unwritable(folder, e);
        } catch (UncheckedIOException e) {
            throw unwritable(folder, Objects.requireNonNull(e.getCause()));
        }
    }

    private void writeDevices(ReplayResult result) throws IOException {
        try (CsvOutput csv = ReportFile.DEVICES.startCsv(folder)) {
            result.accounts()
                    .forEach((policy, account) -> account.devices()
                            .forEach(totals -> csv.row(
                                    policy.label(),
                                    text(totals.device().id()),
                                    totals.device().type().label(),
                                    text(totals.device().connection().bus()),
                                    number(totals.device().kva(), 3),
                                    number(totals.availableKwh(), 4),
                                    number(totals.availableKwh() - totals.curtailedKwh(), 4),
                                    number(totals.curtailedKwh(), 4),
                                    number(totals.curtailedPct(), 3),
                                    number(totals.reactiveKvarh(), 4))));
        }
    }

    private void writeCustomers(ReplayResult result) throws IOException {
        try (CsvOutput csv = ReportFile.CUSTOMERS.startCsv(folder)) {
            result.accounts()
                    .forEach((policy, account) -> account.windows()
                            .customers()
                            .forEach(customer -> csv.row(
                                    policy.label(),
                                    text(customer.load()),
                                    number(customer.vMinPu(), 6),
                                    number(customer.vMaxPu(), 6),
                                    number(customer.minutesOutside(), 1))));
        }
    }

    /** Removes the drafts of a replay that did not finish. */
    @Override
    public void close() {
        try {
            intervals.close();
            commands.close();
            for (ReportFile file : ReportFile.values()) {
                Files.deleteIfExists(file.draftIn(folder));
            }
        } catch (IOException e) {
            throw unwritable(folder, e);
        }
    }
}
