package org.feedertwin.format.opendss.circuit;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.feedertwin.format.opendss.conductor.Conductor.Placed;
import org.feedertwin.format.opendss.conductor.Earth;
import org.feedertwin.format.opendss.conductor.LineConstants;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;
import org.jspecify.annotations.Nullable;

/** A LineGeometry, or the one that a line makes of its own spacing and wires. */
final class GeometryDefinition extends Definition {
    /** @param unit null until the conductor is first chosen, when it takes the last unit named */
    private record Slot(
            @Nullable WireDefinition wire,
            double x,
            double height,
            @Nullable LengthUnit unit) {}

    private List<Slot> slots = new ArrayList<>();
    private int phases;
    private int active;
    private LengthUnit lastUnit = LengthUnit.FOOT;
    private boolean reduce;
    private double ratingAmps = Double.NaN;
    private Map<Earth, LineConstants> computed = new HashMap<>();
    private int computedAtRevision;

    static GeometryDefinition of(SpacingDefinition spacing) {
        var geometry = (GeometryDefinition) Kind.LINEGEOMETRY.create(spacing.name, spacing.where);
        geometry.kind = Kind.LINESPACING;
        geometry.resize(spacing.conductors);
        geometry.phases = spacing.phases;
        geometry.reduce = true;
        geometry.place(spacing);
        return geometry;
    }

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "nconds" -> resize(value.integer(1, MAX_CONDUCTORS));
            case "nphases" -> phases = value.integer(0, MAX_CONDUCTORS);
            case "reduce" -> reduce = value.isYes();
            case "normamps" -> ratingAmps = Wired.ratingAmps(value);
            case "spacing" -> place((SpacingDefinition) circuit.find(Kind.LINESPACING, value.word()));
            case "wires", "cncables", "tscables" -> string(property, value.items(), circuit);
            case "cond", "wire", "cncable", "tscable", "x", "h", "units" -> setOnSlot(property, value, circuit);
            default -> {}
        }
    }

    private void resize(int conductors) {
        slots = new ArrayList<>(Collections.nCopies(conductors, new Slot(null, 0, 0, null)));
        active = 0;
        lastUnit = LengthUnit.FOOT;
    }

    private void setOnSlot(String property, Value value, DssCircuit circuit) {
        if (slots.isEmpty()) {
            throw new ScriptFault("nconds must come first");
        }
        if (property.equals("cond")) {
            active = value.integer(1, slots.size()) - 1;
        } else if (property.equals("units")) {
            lastUnit = LengthUnit.parse(value);
        }
        Slot old = slots.get(active);
        boolean isWire = property.equals("wire") || property.endsWith("cable");
        slots.set(
                active,
                new Slot(
                        isWire ? wire(property, value, circuit) : old.wire,
                        property.equals("x") ? value.number() : old.x,
                        property.equals("h") ? value.number() : old.height,
                        old.unit == null || property.equals("units") ? lastUnit : old.unit));
    }

    private static WireDefinition wire(String property, Value name, DssCircuit circuit) {
        Kind kind = property.startsWith("cn") ? Kind.CNDATA : property.startsWith("ts") ? Kind.TSDATA : Kind.WIREDATA;
        return (WireDefinition) circuit.find(kind, name.word());
    }

    private void place(SpacingDefinition spacing) {
        int count = slots.size();
        if (spacing.conductors != count || spacing.across.length < count || spacing.heights.length < count) {
            throw new ScriptFault(spacing.qualifiedName() + " must have nconds, x and h for " + count + " conductors");
        }
        lastUnit = spacing.unit;
        for (int k = 0; k < count; k++) {
            slots.set(k, new Slot(slots.get(k).wire, spacing.across[k], spacing.heights[k], lastUnit));
        }
    }

    /** Wires that follow cables are the bare neutrals laid beside them. */
    private void string(String property, List<Value> names, DssCircuit circuit) {
        WireDefinition firstWire = slots.isEmpty() ? null : slots.get(0).wire;
        boolean neutrals = property.equals("wires") && firstWire != null && firstWire.kind != Kind.WIREDATA;
        int first = neutrals ? Math.min(phases, slots.size()) : 0;
        int room = slots.size() - first;
        if (names.size() > room || (property.equals("wires") && names.size() < room)) {
            throw new ScriptFault("names " + names.size() + " conductors for " + room + " places");
        }
        for (int k = 0; k < names.size(); k++) {
            Slot old = slots.get(first + k);
            slots.set(first + k, new Slot(wire(property, names.get(k), circuit), old.x, old.height, old.unit));
        }
    }

    @Override
    void detach(Definition replaced, DssCircuit circuit) {
        slots = new ArrayList<>(slots);
        computed = new HashMap<>();
    }

    /** How many conductors a line of this geometry has. */
    int keptConductors() {
        int kept = reduce ? Math.min(phases, slots.size()) : slots.size();
        if (kept == 0) {
            throw new ScriptFault(qualifiedName() + " needs nconds and nphases");
        }
        return kept;
    }

    /** Its own rating, else that of its first conductor. */
    double ratingAmps() {
        WireDefinition first = slots.isEmpty() ? null : slots.get(0).wire;
        return !Double.isNaN(ratingAmps) ? ratingAmps : first == null ? Double.POSITIVE_INFINITY : first.ratingAmps;
    }

    LineConstants constants(Earth earth, int libraryRevision) {
        if (computedAtRevision != libraryRevision) {
            computed.clear();
            computedAtRevision = libraryRevision;
        }
        return computed.computeIfAbsent(earth, key -> LineConstants.of(conductors(), keptConductors(), earth));
    }

    private List<Placed> conductors() {
        List<Placed> placed = new ArrayList<>();
        for (Slot slot : slots) {
            String which = "conductor " + (placed.size() + 1) + " of " + qualifiedName() + " (" + where + ")";
            if (slot.wire == null) {
                throw new ScriptFault(which + " has no wire or cable");
            }
            double metres = (slot.unit == null ? lastUnit : slot.unit).metres;
            var next = new Placed(slot.wire.conductor(), slot.x * metres, slot.height * metres);
            if (placed.stream().anyMatch(other -> other.x() == next.x() && other.height() == next.height())) {
                throw new ScriptFault(which + " is in the same place as another");
            }
            placed.add(next);
        }
        if (placed.stream().allMatch(place -> place.conductor().shield() == null)
                && placed.stream().anyMatch(place -> place.height() <= 0)) {
            throw new ScriptFault("the bare wires of " + qualifiedName() + " (" + where + ") need a height above zero");
        }
        return placed;
    }
}
