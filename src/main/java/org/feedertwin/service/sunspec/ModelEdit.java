package org.feedertwin.service.sunspec;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** Changes to one model. Only what differs is written, since some devices keep their settings in flash, and all is then read back. */
final class ModelEdit {
    private final ModelChain chain;
    private final Map<Point, int[]> written = new LinkedHashMap<>();
    private ModelBlock block;

    ModelEdit(ModelChain chain, int model) throws DeviceException {
        this.chain = chain;
        block = chain.read(model);
    }

    /** As it was before this edit, or when it was last read back. */
    ModelBlock block() {
        return block;
    }

    /** Whether it had to be written. */
    boolean set(String name, double value) throws DeviceException {
        return set(block.point(name), value);
    }

    boolean set(Point point, double value) throws DeviceException {
        boolean differs = !Arrays.equals(block.held(point), block.encode(point, value));
        if (differs) {
            force(point, value);
        }
        return differs;
    }

    /** The same, unless the device does not implement the point. */
    boolean setIfThere(Point point, double value) throws DeviceException {
        return Double.isFinite(block.get(point)) && set(point, value);
    }

    void force(Point point, double value) throws DeviceException {
        int[] values = block.encode(point, value);
        chain.write(block.model, point.offset(), values);
        written.put(point, values);
    }

    /** Starts a timer or a request, which need not read back as written. */
    void trigger(String name, double value) throws DeviceException {
        chain.write(block.model, block.point(name).offset(), block.encode(block.point(name), value));
    }

    ModelBlock reread() throws DeviceException {
        block = chain.read(block.model);
        return block;
    }

    void verify() throws DeviceException {
        if (!written.isEmpty()) {
            reread();
        }
        for (Map.Entry<Point, int[]> each : written.entrySet()) {
            if (!Arrays.equals(block.held(each.getKey()), each.getValue())) {
                throw new DeviceException("it acknowledged " + each.getKey().name() + " of model " + block.model
                        + ", but did not apply it");
            }
        }
        written.clear();
    }
}
