package org.feedertwin.format.report;

import java.util.Collections;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.format.table.CsvOutput;
import org.feedertwin.network.Curve;
import org.feedertwin.network.DeviceSettings;
import org.jspecify.annotations.Nullable;

/** A device's export limit and curves as cells of a table, one number to a cell. What is not set is empty. */
public final class SettingsCells {

    private static final int VOLT_WATT_POINTS = 2;
    private static final int VOLT_VAR_POINTS = 4;
    private static final int DECIMALS = 6;

    private SettingsCells() {}

    public static String[] columns() {
        return Stream.of(
                        Stream.of("export_limit_kw"),
                        names("volt_watt", VOLT_WATT_POINTS, "p%d_kw"),
                        names("volt_var", VOLT_VAR_POINTS, "q%d_kvar"),
                        Stream.of("response_s"))
                .flatMap(names -> names)
                .toArray(String[]::new);
    }

    private static Stream<String> names(String curve, int points, String power) {
        return IntStream.rangeClosed(1, points)
                .boxed()
                .flatMap(k -> Stream.of(curve + "_v" + k + "_pu", curve + "_" + power.replace("%d", k.toString())));
    }

    public static Stream<String> of(DeviceSettings settings) {
        return Stream.of(
                        Stream.of(cell(settings.exportLimitKw())),
                        cells(settings.voltWatt(), VOLT_WATT_POINTS),
                        cells(settings.voltVar(), VOLT_VAR_POINTS),
                        Stream.of(cell(settings.responseS())))
                .flatMap(cells -> cells);
    }

    public static String cell(@Nullable Double value) {
        return value == null ? "" : CsvOutput.number(value, DECIMALS);
    }

    private static Stream<String> cells(@Nullable Curve curve, int points) {
        return curve == null
                ? Collections.nCopies(2 * points, "").stream()
                : curve.points().stream().flatMap(point -> Stream.of(cell(point.vPu()), cell(point.power())));
    }
}
