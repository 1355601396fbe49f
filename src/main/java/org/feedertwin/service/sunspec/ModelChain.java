package org.feedertwin.service.sunspec;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Where a device keeps its models. */
public final class ModelChain {
    /** "SunS". */
    public static final List<Integer> MARKER = List.of(0x5375, 0x6E53);

    public static final int END = 0xFFFF;

    private static final List<Integer> BASES = List.of(40_000, 50_000, 0);
    private static final int MOST_MODELS = 100;

    private record Place(int address, int length) {}

    private final Registers registers;
    private final Map<Integer, Place> places = new LinkedHashMap<>();

    /** Finds the marker, and walks the chain. Of a model that comes twice it takes the first. */
    public ModelChain(Registers registers) throws DeviceException {
        this.registers = registers;
        int address = base() + MARKER.size();
        for (int models = 0; ; models++) {
            if (models == MOST_MODELS || address > 0xFFFE) {
                throw new DeviceException("its chain of SunSpec models has no end");
            }
            // Some devices end the chain with an error, or with zeros.
            int[] header = registers.read(address, 2).orElse(new int[2]);
            if (header[0] == END || header[0] == 0) {
                return;
            }
            places.putIfAbsent(header[0], new Place(address, 2 + header[1]));
            address += 2 + header[1];
        }
    }

    private int base() throws DeviceException {
        for (int base : BASES) {
            if (registers
                    .read(base, 2)
                    .filter(found -> Arrays.stream(found).boxed().toList().equals(MARKER))
                    .isPresent()) {
                return base;
            }
        }
        throw new DeviceException(
                "it has no SunSpec marker at 40000, 50000 or 0; check the unit, and that SunSpec is switched on");
    }

    public Set<Integer> models() {
        return Collections.unmodifiableSet(places.keySet());
    }

    public boolean has(int model) {
        return places.containsKey(model);
    }

    /** The first of these that it has. */
    Optional<Integer> firstOf(Integer... models) {
        return Stream.of(models).filter(this::has).findFirst();
    }

    /** A model without curves is read in one request, so that its values and their scale factors belong together. */
    ModelBlock read(int model) throws DeviceException {
        Place place = Objects.requireNonNull(places.get(model));
        Map<String, Point> points = Point.of(model);
        int length = points.containsKey("Crv.end")
                ? place.length
                : Math.min(
                        place.length,
                        points.values().stream()
                                .mapToInt(point -> point.size() == 0 ? 0 : point.offset() + point.size())
                                .max()
                                .orElse(2));
        int[] all = new int[length];
        for (int from = 0; from < length; from += Registers.MOST_READ) {
            int[] some = registers
                    .read(place.address + from, Math.min(Registers.MOST_READ, length - from))
                    .orElseThrow(() -> new DeviceException("it refuses to read its own model " + model));
            System.arraycopy(some, 0, all, from, some.length);
        }
        if (all[0] != model) {
            throw new DeviceException("model " + model + " is no longer where it was found");
        }
        return new ModelBlock(model, all);
    }

    void write(int model, int offset, int[] values) throws DeviceException {
        registers.write(Objects.requireNonNull(places.get(model)).address + offset, values);
    }
}
