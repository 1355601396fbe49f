package org.feedertwin.cli.live;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedertwin.cli.print.ExitStatus;
import org.feedertwin.cli.print.TextTable;
import org.feedertwin.format.table.CsvOutput;
import org.feedertwin.network.Lever;
import org.feedertwin.service.Logs;
import org.feedertwin.service.edge.Sites;
import org.feedertwin.service.sunspec.DeviceException;
import org.feedertwin.service.sunspec.DeviceSample;
import org.feedertwin.service.sunspec.ModbusConnection;
import org.feedertwin.service.sunspec.ModelChain;
import org.feedertwin.service.sunspec.Nameplate;

/** What {@code edge --probe} prints. It only reads. */
final class EdgeProbe {
    private EdgeProbe() {}

    static int print(Sites sites, PrintWriter out) {
        Logs.toStandardError();
        List<String> rows = new ArrayList<>();
        int status = ExitStatus.DONE;
        for (Sites.Unit unit :
                Stream.concat(sites.devices().stream(), sites.meters().stream()).toList()) {
            try (var connection = new ModbusConnection(unit.host(), unit.port())) {
                var chain = new ModelChain(connection.unit(unit.unit()));
                Nameplate plate = Nameplate.of(chain);
                boolean meter = sites.meters().contains(unit);
                DeviceSample now = meter
                        ? DeviceSample.ofMeter(chain).withSigns(unit.sign(), unit.sign())
                        : DeviceSample.ofInverter(chain).withSigns(1, unit.sign());
                out.println(TextTable.printable(unit.name() + ": " + plate.maker() + " " + plate.model() + ", serial "
                        + plate.serial() + ", models " + chain.models()));
                out.printf(
                        Locale.ROOT,
                        "  %s %.2f kW and %.2f kvar at %.1f V%n",
                        meter ? "Imports" : "Gives",
                        now.kw(),
                        now.kvar(),
                        now.volts());
                if (!meter) {
                    out.printf(
                            Locale.ROOT,
                            "  Rated %.2f kVA, %.2f kW and %.2f kvar at %.0f V. %s%n",
                            plate.kva(),
                            plate.kw(),
                            plate.kvar(),
                            plate.nominalVolts(),
                            plate.reverts()
                                    ? "It can go to its fallback by itself."
                                    : "Without the agent it keeps its last command.");
                    if (!Double.isNaN(now.socPct())) {
                        out.println(
                                "  It has a battery, to which the agent sends no setpoint. Without panels, its type is 'battery', and it accepts no limit.");
                    }
                    rows.add(row(
                            unit,
                            plate,
                            sites.meters().stream().anyMatch(each -> Objects.equals(each.site(), unit.site()))));
                }
            } catch (DeviceException e) {
                out.println(TextTable.printable(unit.name() + ": " + e.getMessage()));
                status = ExitStatus.NO_SOLUTION;
            }
        }
        if (!rows.isEmpty()) {
            out.printf(
                    "%nFor the devices file, once you have filled in BUS and any PHASE:%nid,type,bus,phases,kva,kvar,site,accepts%n");
            rows.forEach(out::print);
        }
        return status;
    }

    private static String row(Sites.Unit unit, Nameplate plate, boolean metered) {
        String accepts = Stream.concat(
                        plate.accepts().stream(),
                        Stream.of(Lever.EXPORT_LIMIT)
                                .filter(lever -> metered && plate.accepts().contains(Lever.LIMIT)))
                .sorted()
                .map(Lever::label)
                .collect(Collectors.joining(" "));
        var text = new StringWriter();
        try (var csv = new CsvOutput(text)) {
            csv.row(
                    CsvOutput.text(unit.name()),
                    plate.kw() == 0 ? "svc" : "pv",
                    "BUS",
                    plate.phases() == 3 ? "abc" : "PHASE",
                    CsvOutput.number(plate.kva(), 3),
                    CsvOutput.number(plate.kvar(), 3),
                    CsvOutput.text(Objects.requireNonNullElse(unit.site(), "")),
                    accepts.isEmpty() ? "none" : accepts);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }
}
