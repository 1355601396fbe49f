package org.feedertwin.format.feeder;

import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.feedertwin.format.InputException;
import org.feedertwin.format.table.CsvOutput;
import org.feedertwin.network.Battery;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Lever;
import org.feedertwin.network.Node;

/** Writes devices as the table that a feeder.yaml names under {@code devices}. */
public final class DeviceTableWriter {
    private static final int DECIMALS = 3;
    private static final List<String> COLUMNS = List.of(
            "id",
            "type",
            "bus",
            "phases",
            "kva",
            "kvar",
            "connection",
            "fallback_kw",
            "site",
            "accepts",
            "kwh",
            "efficiency",
            "reserve_pct");

    private DeviceTableWriter() {}

    /** Replaces the file only once the new table is complete. */
    public static void write(Path file, List<Device> devices, boolean balanced) {
        Path draft = file.resolveSibling(file.getFileName() + ".part");
        try {
            Files.writeString(draft, text(devices, balanced));
            Files.move(draft, file, StandardCopyOption.REPLACE_EXISTING);
        } catch (IOException | UncheckedIOException e) {
            throw new InputException(file, "cannot be written: " + e.getMessage());
        }
    }

    public static String text(List<Device> devices, boolean balanced) {
        var text = new StringWriter();
        try (CsvOutput csv = new CsvOutput(text)) {
            int columns = devices.stream().anyMatch(device -> device.resource() instanceof Battery)
                    ? COLUMNS.size()
                    : COLUMNS.indexOf(devices.stream().allMatch(DeviceTableWriter::isPlain) ? "site" : "kwh");
            csv.row(COLUMNS.subList(0, columns).toArray(String[]::new));
            devices.forEach(device -> csv.row(Arrays.copyOf(cells(device, balanced), columns)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    private static boolean isPlain(Device device) {
        return device.site() == null
                && device.accepts().equals(device.resource().usualLevers());
    }

    private static String[] cells(Device device, boolean balanced) {
        List<Connection.Pair> pairs = device.connection().pairs();
        int first = pairs.get(0).to();
        boolean delta = first != Node.GROUND && first != Node.NEUTRAL;
        String phases = pairs.stream().map(pair -> Node.letter(pair.from())).collect(Collectors.joining())
                + (delta && pairs.size() == 1 ? Node.letter(first) : "");
        Double fallbackKw = device.fallbackKw();
        Battery battery = device.resource() instanceof Battery storing ? storing : null;
        return new String[] {
            CsvOutput.text(device.id()),
            device.type().label(),
            CsvOutput.text(device.connection().bus()),
            balanced ? "abc" : phases,
            CsvOutput.number(device.kva(), DECIMALS),
            CsvOutput.number(device.kvar(), DECIMALS),
            delta ? "delta" : "wye",
            fallbackKw == null ? "" : CsvOutput.number(fallbackKw, DECIMALS),
            CsvOutput.text(Objects.requireNonNullElse(device.site(), "")),
            device.accepts().isEmpty()
                    ? "none"
                    : device.accepts().stream().map(Lever::label).collect(Collectors.joining(" ")),
            battery == null ? "" : CsvOutput.number(battery.kwh(), DECIMALS),
            battery == null ? "" : CsvOutput.number(battery.efficiency(), DECIMALS),
            battery == null ? "" : CsvOutput.number(battery.reservePct(), DECIMALS)
        };
    }
}
