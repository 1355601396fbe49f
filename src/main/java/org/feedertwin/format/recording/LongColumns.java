package org.feedertwin.format.recording;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.feedertwin.format.Names;
import org.feedertwin.format.table.Header;
import org.feedertwin.format.table.Row;
import org.jspecify.annotations.Nullable;

/** The readings of a long table: a row names its device or meter, and has a column for each quantity. */
final class LongColumns implements ValueColumns {
    private static final List<String> DEVICE_COLUMNS = List.of(
            "device", "device_id", "meter", "meter_id", "meter_number", "nmi", "customer", "customer_id", "name", "id");
    private static final List<String> CHANNEL_COLUMNS = List.of("channel", "suffix", "nmi_suffix", "direction");
    private static final List<String> OTHER_COLUMNS =
            List.of("q_kvar", "v_volts", "produced_kw", "available_kw", "estimated");
    private static final Pattern QUANTITY = Pattern.compile("(?:[pq]|(?:re)?active)?(?:power|energy|value|reading)?"
            + "(?<way>import|export|consumption|usage|generation)?(?:power|energy)?(?<unit>" + ColumnUnits.SYMBOL
            + ")?");

    /** @param way {@code import} and the like, or empty */
    private record Quantity(
            int column, String way, @Nullable String symbol) {
        boolean isReactive() {
            return symbol != null && Unit.isReactive(symbol);
        }
    }

    private final ReaderContext intake;
    private final ColumnUnits units;
    private final Row headerRow;
    private final int device;
    private final int channel;
    private final int available;
    private final List<Quantity> quantities = new ArrayList<>();
    private final Map<String, List<Column>> bySeries = new HashMap<>();

    LongColumns(ReaderContext intake, TimeColumns times, ColumnUnits units) {
        this.intake = intake;
        this.units = units;
        headerRow = times.headerRow();
        Header header = Header.of(headerRow);
        device = header.indexOfAny(DEVICE_COLUMNS);
        channel = header.indexOfAny(CHANNEL_COLUMNS);
        available = header.indexOf("available_kw");
        List<String> known = new ArrayList<>(OTHER_COLUMNS);
        for (int column = 0; column < headerRow.size(); column++) {
            boolean other =
                    column == device || column == channel || times.holdsTimes(column) || units.holdsUnits(column);
            if (other || addQuantity(column)) {
                known.add(headerRow.cell(column));
            }
        }
        if (quantities.stream().allMatch(Quantity::isReactive)) {
            throw headerRow.error("a table with a column of devices needs one named p_kw, or kwh for energy,"
                    + " or import_kwh and export_kwh");
        }
        intake.findings().warnings().addAll(header.checkAgainst(intake.file().path(), known));
    }

    static boolean fit(Header header) {
        return header.indexOfAny(DEVICE_COLUMNS) >= 0;
    }

    /** Whether a heading says only what is measured, as {@code p_kw} and {@code import_kwh} do. */
    static boolean isQuantity(String heading) {
        return !Header.key(heading).isEmpty()
                && QUANTITY.matcher(Header.key(heading)).matches();
    }

    private boolean addQuantity(int column) {
        String key = Header.key(headerRow.cell(column));
        Matcher heading = QUANTITY.matcher(key);
        if (key.isEmpty() || !heading.matches()) {
            return false;
        }
        var added = new Quantity(column, Objects.requireNonNullElse(heading.group("way"), ""), heading.group("unit"));
        if (added.symbol() == null && (key.startsWith("q") || key.startsWith("reactive"))) {
            throw headerRow.error(Names.quote(headerRow.cell(column)) + " needs its unit, as in q_kvar");
        }
        for (Quantity other : quantities) {
            if (other.isReactive() == added.isReactive() && overlap(other.way(), added.way())) {
                throw headerRow.error(Names.quote(headerRow.cell(column)) + " and "
                        + Names.quote(headerRow.cell(other.column())) + " measure the same power; keep one of them");
            }
        }
        return quantities.add(added);
    }

    /** Only import with export, and consumption with generation, add up to a customer's power. */
    private static boolean overlap(String way, String other) {
        Set<Channel.Kind> kinds = EnumSet.of(Channel.Kind.named(way), Channel.Kind.named(other));
        return !kinds.equals(EnumSet.of(Channel.Kind.IMPORT, Channel.Kind.EXPORT))
                && !kinds.equals(EnumSet.of(Channel.Kind.CONSUMPTION, Channel.Kind.GENERATION));
    }

    @Override
    public List<Column> of(Row row) {
        String series = channel < 0 && units.cell(row).isEmpty()
                ? row.cell(device)
                : row.cell(device) + "\n" + row.cell(channel) + "\n" + units.cell(row);
        return bySeries.computeIfAbsent(series, key -> columns(row));
    }

    private List<Column> columns(Row row) {
        String name = row.name(headerRow.cell(device));
        List<Column> columns = new ArrayList<>();
        for (Quantity quantity : quantities) {
            String heading = headerRow.cell(quantity.column());
            boolean mayBeEnergy =
                    !quantity.way().isEmpty() || Header.key(heading).matches(".*(?:energy|reading).*");
            if (mayBeEnergy && quantity.symbol() == null && !units.isStated(quantity.column())) {
                throw headerRow.error(Names.quote(heading) + " may be energy or power; give --unit kwh, wh, kw or w");
            }
            String symbol = units.symbol(quantity.column(), quantity.symbol(), row);
            String part = channel < 0 ? quantity.way() : row.name(headerRow.cell(channel));
            Channel.Kind kind =
                    quantity.way().isEmpty() ? Channel.Kind.ofChannel(part) : Channel.Kind.named(quantity.way());
            // Without a map, a device's name says where its import and export go.
            boolean plain = part.isEmpty() || (channel < 0 && !intake.wiring().isMapped());
            int number = intake.wiring()
                    .numberOf(
                            new Channel(plain ? "" : name, plain ? name : part, kind.in(symbol), units.take(symbol)),
                            row);
            if (number != Wiring.UNUSED) {
                columns.add(new Column(
                        quantity.column(), Header.key(heading).equals("pkw") ? available : -1, heading, number));
            }
        }
        return columns;
    }

    @Override
    public String layout() {
        return "long";
    }
}
