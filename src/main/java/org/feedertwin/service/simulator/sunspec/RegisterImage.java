package org.feedertwin.service.simulator.sunspec;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.service.sunspec.DeviceException;
import org.feedertwin.service.sunspec.ModbusConnection;
import org.feedertwin.service.sunspec.ModelBlock;
import org.feedertwin.service.sunspec.ModelChain;
import org.feedertwin.service.sunspec.Point;

/** The registers of one simulated unit, from 40000 on. A point is "not implemented" until it is set. */
final class RegisterImage {
    static final int BASE = 40_000;

    private final Map<Integer, ModelBlock> blocks = new LinkedHashMap<>();

    /** @param more registers beyond the fixed points, for curves */
    ModelBlock add(int model, int more) {
        Map<String, Point> points = Point.of(model);
        var block = new ModelBlock(
                model, new int[Objects.requireNonNull(points.get("end")).offset() + more]);
        block.registers[0] = model;
        block.registers[1] = block.registers.length - 2;
        points.values().stream()
                .filter(point ->
                        point.size() > 0 && point.size() <= 4 && !point.name().contains("."))
                .forEach(point -> put(block, point, ModelBlock.split(point.notImplemented(), point.size())));
        blocks.put(model, block);
        return block;
    }

    ModelBlock block(int model) {
        return Objects.requireNonNull(blocks.get(model));
    }

    boolean has(int model) {
        return blocks.containsKey(model);
    }

    private static void put(ModelBlock block, Point point, int[] values) {
        System.arraycopy(values, 0, block.registers, point.offset(), values.length);
    }

    static void set(ModelBlock block, Point point, double value) {
        try {
            put(block, point, block.encode(point, value));
        } catch (DeviceException tooLarge) {
            put(block, point, ModelBlock.split(point.notImplemented(), point.size()));
        }
    }

    /** @param names with spaces between */
    static void set(ModelBlock block, String names, double value) {
        Stream.of(names.split(" ")).forEach(name -> set(block, block.point(name), value));
    }

    /** The power of ten that fits a figure into 16 bits. */
    static int scaleFor(double most) {
        return (int) Math.ceil(Math.log10(Math.max(1, most) / 30_000));
    }

    void name(String model, String serial) {
        ModelBlock common = add(1, 0);
        Map.of("Mn", "feedertwin", "Md", model, "SN", serial)
                .forEach((name, text) -> put(
                        common,
                        common.point(name),
                        ModbusConnection.registers(Arrays.copyOf(
                                text.getBytes(StandardCharsets.UTF_8),
                                2 * common.point(name).size()))));
    }

    /** Empty beyond the chain's end. */
    Optional<int[]> read(int address, int count) {
        int[] all = Stream.of(
                        ModelChain.MARKER.stream().mapToInt(Integer::intValue),
                        blocks.values().stream().flatMapToInt(block -> IntStream.of(block.registers)),
                        IntStream.of(ModelChain.END, 0))
                .flatMapToInt(part -> part)
                .toArray();
        return address >= BASE && address - BASE + count <= all.length
                ? Optional.of(Arrays.copyOfRange(all, address - BASE, address - BASE + count))
                : Optional.empty();
    }

    record Written(ModelBlock block, int offset) {
        boolean isAt(String name) {
            return block.knows(name) && block.point(name).offset() == offset;
        }
    }

    /** Empty unless it falls within one model of controls. */
    Optional<Written> write(int address, int[] values) {
        int offset = address - BASE - ModelChain.MARKER.size();
        for (ModelBlock block : blocks.values()) {
            if (offset >= 2
                    && offset + values.length <= block.registers.length
                    && Set.of(123, 126, 132, 704, 705, 706).contains(block.model)) {
                System.arraycopy(values, 0, block.registers, offset, values.length);
                return Optional.of(new Written(block, offset));
            }
            offset -= block.registers.length;
        }
        return Optional.empty();
    }
}
