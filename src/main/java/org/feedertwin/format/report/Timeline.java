package org.feedertwin.format.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.simulation.plant.IntervalResult;
import org.jspecify.annotations.Nullable;

/**
 * One policy's history, at a resolution that a page can hold. When the slots run out, neighbours merge and each slot
 * covers twice the time. Voltages keep their extremes and powers their means, so no violation is averaged away.
 */
final class Timeline {

    static final int MOST_SLOTS = 4400;

    private static final class Slot {
        private double vMinPu = Double.POSITIVE_INFINITY;
        private double vMaxPu = Double.NEGATIVE_INFINITY;
        private double availableKw;
        private double deliveredKw;
        private double svcKvar;
        private double inverterKvar;
        private int violated;
        private int intervals;

        void absorb(Slot other) {
            vMinPu = Math.min(vMinPu, other.vMinPu);
            vMaxPu = Math.max(vMaxPu, other.vMaxPu);
            availableKw += other.availableKw;
            deliveredKw += other.deliveredKw;
            svcKvar += other.svcKvar;
            inverterKvar += other.inverterKvar;
            violated += other.violated;
            intervals += other.intervals;
        }
    }

    private final List<Device> devices;
    private List<Slot> slots = new ArrayList<>();
    private Duration step;
    private @Nullable Instant start;

    Timeline(Feeder feeder) {
        devices = feeder.devices();
        step = feeder.rules().interval();
    }

    Duration step() {
        return step;
    }

    void add(IntervalResult result) {
        start = start == null ? result.start() : start;
        long elapsedSeconds = result.start().getEpochSecond() - start.getEpochSecond();
        while (elapsedSeconds / step.toSeconds() >= MOST_SLOTS) {
            coarsen();
        }
        int index = (int) (elapsedSeconds / step.toSeconds());
        while (slots.size() <= index) {
            slots.add(new Slot());
        }
        slots.get(index).absorb(slotOf(result));
    }

    private Slot slotOf(IntervalResult result) {
        var slot = new Slot();
        IntervalResult.State state = result.state();
        if (state != null) {
            slot.vMinPu = state.vMinPu();
            slot.vMaxPu = state.vMaxPu();
        }
        slot.availableKw = result.availableKw();
        slot.deliveredKw = result.availableKw() - result.curtailedKw();
        slot.svcKvar = result.qKvar(devices, Device.Type.SVC);
        slot.inverterKvar = result.qKvar(devices, Device.Type.PV);
        slot.violated = result.violated() ? 1 : 0;
        slot.intervals = 1;
        return slot;
    }

    private void coarsen() {
        List<Slot> merged = new ArrayList<>();
        for (int i = 0; i < slots.size(); i++) {
            if (i % 2 == 0) {
                merged.add(slots.get(i));
            } else {
                merged.get(i / 2).absorb(slots.get(i));
            }
        }
        slots = merged;
        step = step.multipliedBy(2);
    }

    /** Writes one array for each quantity, with null where the recording has a gap. */
    void writeTo(ObjectNode columns) {
        column(columns.putArray("vMin"), 1e4, slot -> slot.vMinPu);
        column(columns.putArray("vMax"), 1e4, slot -> slot.vMaxPu);
        column(columns.putArray("availableKw"), 10, slot -> slot.availableKw / slot.intervals);
        column(columns.putArray("deliveredKw"), 10, slot -> slot.deliveredKw / slot.intervals);
        column(columns.putArray("svcKvar"), 10, slot -> slot.svcKvar / slot.intervals);
        column(columns.putArray("inverterKvar"), 10, slot -> slot.inverterKvar / slot.intervals);
        ArrayNode violated = columns.putArray("violated");
        slots.forEach(slot -> violated.add(slot.violated));
    }

    private void column(ArrayNode values, double stepsPerUnit, ToDoubleFunction<Slot> quantity) {
        for (Slot slot : slots) {
            double value = quantity.applyAsDouble(slot);
            if (Double.isFinite(value)) {
                values.add(Math.round(value * stepsPerUnit) / stepsPerUnit);
            } else {
                values.addNull();
            }
        }
    }
}
