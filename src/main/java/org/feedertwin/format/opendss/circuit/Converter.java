package org.feedertwin.format.opendss.circuit;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Connection.Pair;
import org.feedertwin.network.Node;
import org.jspecify.annotations.Nullable;

/** A load, a generator or an inverter: what draws or gives power at one bus. */
abstract class Converter extends Wired {
    boolean delta;
    double kv = 12.47;
    double minPu = 0.9;
    double maxPu = 1.1;
    private @Nullable ShapeDefinition yearly;
    private @Nullable ShapeDefinition daily;
    private @Nullable ShapeDefinition duty;

    @Override
    final int terminalCount() {
        return 1;
    }

    @Override
    final int conductors() {
        return delta && phases > 2 ? phases : phases + 1;
    }

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "phases" -> phases = value.integer(1, MAX_CONDUCTORS);
            case "bus1" -> setBus(0, value);
            case "kv" -> kv = value.positive();
            case "conn" -> delta = value.isDelta();
            case "vminpu" -> minPu = value.notNegative();
            case "vmaxpu" -> maxPu = value.positive();
            case "yearly" -> yearly = takeShape(value, circuit);
            case "daily" -> daily = takeShape(value, circuit);
            case "duty" -> duty = takeShape(value, circuit);
            case "balanced" -> {
                if (value.isYes() && phases == 3) {
                    throw ScriptFault.unsupported("forcing balanced currents");
                }
            }
            default -> {}
        }
    }

    private @Nullable ShapeDefinition takeShape(Value name, DssCircuit circuit) {
        if (name.word().equals("none")) {
            return null;
        }
        var shape = (ShapeDefinition) circuit.find(Kind.LOADSHAPE, name.word());
        if (shape.actual) {
            takePeak(shape.peakKw, shape.kvarAtPeak);
        }
        return shape;
    }

    /** A shape of actual powers sets the stated power to its peak. */
    void takePeak(double kw, double kvar) {}

    /** The shape that it follows over time. */
    @Nullable
    ShapeDefinition shape(Settings settings) {
        return Stream.of(settings.prefersDailyShapes() ? daily : yearly, daily, yearly, duty)
                .filter(shape -> shape != null && !shape.isEmpty())
                .findFirst()
                .orElse(null);
    }

    /** Whether it is enabled and not opened. */
    final boolean isConnected() {
        int open = openConductors(0).size();
        if (enabled && open > 0 && open < phases) {
            throw ScriptFault.unsupported("opening only some of its conductors");
        }
        return enabled && open == 0;
    }

    /** Its phases' pairs of nodes. A phase with both ends on one node has no voltage, and so is left out. */
    final List<Pair> pairs() {
        List<Integer> nodes = bus(0).nodes(phases, conductors());
        List<Pair> pairs = new ArrayList<>(phases);
        for (int k = 0; k < phases; k++) {
            int from = nodes.get(k);
            int to = nodes.get(delta ? (k + 1) % nodes.size() : phases);
            if (from != to) {
                pairs.add(from == Node.GROUND ? new Pair(to, from) : new Pair(from, to));
            }
        }
        return pairs;
    }

    final Connection connection() {
        return new Connection(bus(0).name(), pairs());
    }

    /** The part of its power that is on phases with a voltage. */
    final double liveShare() {
        return pairs().size() / (double) phases;
    }

    final double ratedVolts() {
        return phaseVolts(kv, delta);
    }

    /** Signed as OpenDSS signs a power factor: negative where active and reactive power flow opposite ways. */
    static double kvarPerKw(double powerFactor) {
        return Math.copySign(Math.sqrt(1 / (powerFactor * powerFactor) - 1), powerFactor) + 0.0;
    }

    static double powerFactor(double kw, double kvar, double otherwise) {
        double size = Math.abs(kw) / Math.hypot(kw, kvar);
        return kw == 0 ? otherwise : kw * kvar < 0 ? -size : size;
    }
}
