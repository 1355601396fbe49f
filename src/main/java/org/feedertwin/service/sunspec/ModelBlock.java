package org.feedertwin.service.sunspec;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The registers of one model, from its ID on, at one instant. */
public final class ModelBlock {
    public final int model;
    public final int[] registers;

    private final Map<String, Point> points;

    public ModelBlock(int model, int[] registers) {
        this.model = model;
        this.registers = registers;
        points = Point.of(model);
    }

    public boolean knows(String name) {
        return points.containsKey(name);
    }

    public Point point(String name) {
        return Objects.requireNonNull(points.get(name), name);
    }

    /** A point of a curve, which count from 1. Each knot after the first is two registers on. */
    public Point ofCurve(int curve, String name, int knot) {
        int length = point("Crv.end").offset() + (knows("Crv.Pt.V") ? 2 * (int) get("NPt") : 0);
        return point("Crv." + name).movedBy(point("end").offset() + (curve - 1) * length + 2 * knot);
    }

    /** NaN if the model has no such point, or the device does not implement it or its scale factor. */
    public double get(String name) {
        return knows(name) ? get(point(name)) : Double.NaN;
    }

    public double get(Point point) {
        return unscaled(point) * step(point);
    }

    /** The first that is implemented. */
    public double first(String... names) {
        return Stream.of(names)
                .mapToDouble(this::get)
                .filter(Double::isFinite)
                .findFirst()
                .orElse(Double.NaN);
    }

    /** What one count is worth. */
    public double step(Point point) {
        double power = point.scaleFactor().isEmpty() ? 0 : unscaled(point(point.scaleFactor()));
        return Math.abs(power) <= 10 ? Math.pow(10, power) : Double.NaN;
    }

    private double unscaled(Point point) {
        if (!has(point)) {
            return Double.NaN;
        }
        long bits = 0;
        for (int k = 0; k < point.size(); k++) {
            bits = bits << 16 | registers[point.offset() + k];
        }
        return point.decode(bits);
    }

    public String text(String name) {
        Point point = point(name);
        var bytes = ByteBuffer.allocate(2 * point.size());
        Arrays.stream(registers)
                .skip(point.offset())
                .limit(point.size())
                .forEach(value -> bytes.putShort((short) value));
        return new String(bytes.array(), StandardCharsets.UTF_8)
                .replaceFirst("(?s)\\x00.*", "")
                .replaceAll("\\p{Cc}", "?")
                .strip();
    }

    /** Empty for a point beyond the model's end, where a garbled count of curves or points can put it. */
    public int[] held(Point point) {
        return has(point) ? Arrays.copyOfRange(registers, point.offset(), point.offset() + point.size()) : new int[0];
    }

    private boolean has(Point point) {
        return point.offset() >= 0 && point.offset() <= registers.length - point.size();
    }

    /** The registers that would hold a value. */
    public int[] encode(Point point, double value) throws DeviceException {
        OptionalLong bits = has(point) ? point.encode(value / step(point)) : OptionalLong.empty();
        if (bits.isEmpty()) {
            throw new DeviceException(
                    point.name() + " of model " + model + " is not implemented, or cannot hold the value");
        }
        return split(bits.getAsLong(), point.size());
    }

    public static int[] split(long bits, int size) {
        return IntStream.range(0, size)
                .map(k -> (int) (bits >>> (16 * (size - 1 - k))) & 0xFFFF)
                .toArray();
    }
}
