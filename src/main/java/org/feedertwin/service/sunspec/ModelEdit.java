package org.feedertwin.service.sunspec;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalLong;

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

    boolean differs(String name, double value) throws DeviceException {
        return differs(block.point(name), value);
    }

    private boolean differs(Point point, double value) throws DeviceException {
        return !Arrays.equals(block.held(point), block.encode(point, value));
    }

    /** Whether it had to be written. */
    boolean set(String name, double value) throws DeviceException {
        return set(block.point(name), value);
    }

    boolean set(Point point, double value) throws DeviceException {
        boolean differs = differs(point, value);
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

    /**
     * Makes a change under its reversion timer, which starts before the change and stops only after it. So wherever the agent
     * dies, no command stands without a timer.
     *
     * @param seconds zero to stop the timer; empty to leave it
     */
    void underTimer(String timer, OptionalLong seconds, Change change) throws DeviceException {
        if (seconds.orElse(0) > 0) {
            trigger(timer, (double) seconds.getAsLong());
        }
        change.make();
        if (seconds.orElse(1) == 0) {
            trigger(timer, 0);
        }
    }

    interface Change {
        void make() throws DeviceException;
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
