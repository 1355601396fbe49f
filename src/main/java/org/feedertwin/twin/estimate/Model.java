package org.feedertwin.twin.estimate;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Control;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Network;
import org.feedertwin.network.SwitchingState;

/**
 * The twin's copy of the network, at any positions of its switches, taps and capacitors. Power flows are made when first
 * needed, and each from the same original, so what happens to be cached changes no result.
 */
public final class Model {
    private static final int KEPT = 4;

    private final Feeder feeder;
    private final Memo<SwitchingState, PowerFlow> flows = new Memo<>(KEPT);
    private final Memo<Boolean, PowerFlow> original = new Memo<>(1);

    public Model(Feeder feeder) {
        this.feeder = feeder;
    }

    public Feeder feeder() {
        return feeder;
    }

    /** The positions of those elements that no control moves. */
    public SwitchingState withoutControlled(SwitchingState positions) {
        Map<String, Integer> taps = new HashMap<>(positions.taps());
        Map<String, List<Boolean>> steps = new HashMap<>(positions.steps());
        for (Control control : feeder.network().controls()) {
            taps.keySet().removeIf(name -> control.element().equals("transformer." + name));
            steps.keySet().removeIf(name -> control.element().equals("capacitor." + name));
        }
        return new SwitchingState(positions.closed(), taps, steps);
    }

    public PowerFlow flow(SwitchingState positions) {
        return flows.get(positions, () -> {
            PowerFlow stated = original.get(true, () -> new PowerFlow(feeder));
            Network moved = positions.applyTo(feeder.network());
            return moved.equals(feeder.network()) ? stated : stated.withNetwork(moved);
        });
    }
}
