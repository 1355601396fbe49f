package org.feedertwin.service.sunspec;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.stream.Collectors;

/**
 * One value of a SunSpec model.
 *
 * @param offset from the model's ID register
 * @param scaleFactor the point that holds its power of ten; empty if it has none
 */
public record Point(String name, int offset, String type, int size, String scaleFactor) {
    private static final Map<Integer, Map<String, Point>> MODELS = load();

    private static Map<Integer, Map<String, Point>> load() {
        try (InputStream table = Objects.requireNonNull(Point.class.getResourceAsStream("/sunspec/points.csv"))) {
            return new String(table.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> !line.startsWith("#"))
                    .map(line -> line.split(",", -1))
                    .collect(Collectors.groupingBy(
                            cells -> Integer.valueOf(cells[0]),
                            Collectors.toMap(
                                    cells -> cells[1],
                                    cells -> new Point(
                                            cells[1],
                                            Integer.parseInt(cells[2]),
                                            cells[3],
                                            Integer.parseInt(cells[4]),
                                            cells[5]))));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Empty for a model that feedertwin does not know. */
    public static Map<String, Point> of(int model) {
        return Collections.unmodifiableMap(MODELS.getOrDefault(model, Map.of()));
    }

    public Point movedBy(int registers) {
        return new Point(name, offset + registers, type, size, scaleFactor);
    }

    private boolean isSigned() {
        return type.startsWith("int") || type.equals("sunssf");
    }

    /** The bits by which a device says that it does not have this point. */
    public long notImplemented() {
        return type.equals("float32")
                ? 0x7FC00000L
                : type.startsWith("acc") || type.equals("string")
                        ? 0
                        : isSigned() ? 1L << (16 * size - 1) : -1L >>> (64 - 16 * size);
    }

    /** Unscaled; NaN where it is not implemented. */
    double decode(long bits) {
        int spare = 64 - 16 * size;
        return bits == notImplemented()
                ? Double.NaN
                : type.equals("float32")
                        ? Float.intBitsToFloat((int) bits)
                        : (double) (isSigned() ? bits << spare >> spare : bits);
    }

    /** Empty if the value does not fit. */
    OptionalLong encode(double unscaled) {
        double span = Math.pow(2, 16 * size - (isSigned() ? 1 : 0));
        long whole = Math.round(unscaled);
        return type.equals("float32")
                ? OptionalLong.of(Integer.toUnsignedLong(Float.floatToIntBits((float) unscaled)))
                : Double.isFinite(unscaled) && whole > (isSigned() ? -span : -1) && whole < span - (isSigned() ? 0 : 1)
                        ? OptionalLong.of(whole & (-1L >>> (64 - 16 * size)))
                        : OptionalLong.empty();
    }
}
