package org.feedertwin.format.feeder;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Collectors;
import org.feedertwin.format.InputException;
import org.feedertwin.format.table.CsvOutput;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Node;

/** Writes devices as the table that a feeder.yaml names under {@code devices}. */
public final class DeviceTableWriter {
    private static final int DECIMALS = 3;

    private DeviceTableWriter() {}

    /** Replaces the file only once the new table is complete. */
    public static void write(Path file, List<Device> devices, boolean balanced) {
        Path draft = file.resolveSibling(file.getFileName() + ".part");
        try {
            try (CsvOutput csv = new CsvOutput(Files.newBufferedWriter(draft))) {
                csv.row("id", "type", "bus", "phases", "kva", "kvar", "connection", "fallback_kw");
                devices.forEach(device -> csv.row(cells(device, balanced)));
            }
            Files.move(draft, file, StandardCopyOption.REPLACE_EXISTING);
        } catch (IOException | UncheckedIOException e) {
            throw new InputException(file, "cannot be written: " + e.getMessage());
        }
    }

    private static String[] cells(Device device, boolean balanced) {
        List<Connection.Pair> pairs = device.connection().pairs();
        int first = pairs.get(0).to();
        boolean delta = first != Node.GROUND && first != Node.NEUTRAL;
        String phases = pairs.stream().map(pair -> Node.letter(pair.from())).collect(Collectors.joining())
                + (delta && pairs.size() == 1 ? Node.letter(first) : "");
        Double fallbackKw = device.fallbackKw();
        return new String[] {
            CsvOutput.text(device.id()),
            device.isPv() ? "pv" : "svc",
            CsvOutput.text(device.connection().bus()),
            balanced ? "abc" : phases,
            CsvOutput.number(device.kva(), DECIMALS),
            CsvOutput.number(device.kvar(), DECIMALS),
            delta ? "delta" : "wye",
            fallbackKw == null ? "" : CsvOutput.number(fallbackKw, DECIMALS)
        };
    }
}
