package org.feedertwin.format.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.feedertwin.format.OutputFolder;
import org.feedertwin.format.table.CsvOutput;

/** The files of a report, each with how it begins, which tells it from a user's file of the same name. */
enum ReportFile {
    PAGE("report.html", "<!DOCTYPE html>\n<!-- feedertwin replay"),
    INTERVALS(
            "intervals.csv",
            "time,policy,violated,v_min_pu,v_max_pu,worst_point,highest_loading_pct,available_kw,delivered_kw,"
                    + "curtailed_kw,loss_kw,source_kw,inverter_kvar,svc_kvar,devices_on_fallback,heaviest_branch"),
    DEVICES(
            "devices.csv",
            "policy,device,type,bus,kva,available_kwh,delivered_kwh,curtailed_kwh,curtailed_pct,reactive_kvarh"),
    CUSTOMERS("customers.csv", "policy,load,v_min_pu,v_max_pu,minutes_outside"),
    COMMANDS("commands.csv", "time,device,p_limit_kw,q_kvar");

    private final String fileName;
    private final String head;

    ReportFile(String fileName, String head) {
        this.fileName = fileName;
        this.head = head;
    }

    Path in(Path folder) {
        return folder.resolve(fileName);
    }

    /** Where it is written until the replay has finished. */
    Path draftIn(Path folder) {
        return folder.resolve(fileName + ".part");
    }

    CsvOutput startCsv(Path folder, String... moreColumns) throws IOException {
        var csv = new CsvOutput(Files.newBufferedWriter(draftIn(folder)));
        csv.row(Stream.concat(Stream.of(head.split(",", -1)), Stream.of(moreColumns))
                .toArray(String[]::new));
        return csv;
    }

    boolean wouldReplaceAnothersFile(Path folder) throws IOException {
        return OutputFolder.isAnothers(in(folder), head);
    }
}
