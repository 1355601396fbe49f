package org.feedertwin.twin.estimate;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.CustomerSite;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Network;
import org.feedertwin.network.SwitchPosition;
import org.feedertwin.network.Switchgear;
import org.feedertwin.network.SwitchingState;

/**
 * The twin's copy of the network, at any positions of its switches, taps and capacitors. Power flows are made when first
 * needed, and each from the same original, so what happens to be cached changes no result.
 */
public final class NetworkModel {
    private static final int KEPT = 4;

    /** What tells one power flow of the feeder from another. */
    public record Key(SwitchingState positions, Map<String, Integer> phases) {}

    private final Feeder feeder;
    private final Memo<Key, PowerFlow> flows = new Memo<>(KEPT);
    private final Memo<Map<String, Integer>, PowerFlow> corrected = new Memo<>(1);

    /** As the file has it, which feeders of one model share. */
    private final Memo<Map<String, Integer>, PowerFlow> original;

    public NetworkModel(Feeder feeder) {
        this(feeder, new Memo<>(1));
    }

    private NetworkModel(Feeder feeder, Memo<Map<String, Integer>, PowerFlow> original) {
        this.feeder = feeder;
        this.original = original;
    }

    /** For another feeder of the same model, whose switches and phases may come to differ. */
    public NetworkModel sibling() {
        return new NetworkModel(feeder, original);
    }

    public Feeder feeder() {
        return feeder;
    }

    /** With the positions of only those elements that no control moves. */
    public Key withoutControlled(Memory memory) {
        SwitchingState positions = memory.switching();
        Map<String, Integer> taps = new HashMap<>(positions.taps());
        Map<String, List<Boolean>> steps = new HashMap<>(positions.steps());
        Set<String> moving = feeder.movingElements();
        taps.keySet().removeIf(name -> moving.contains("transformer." + name));
        steps.keySet().removeIf(name -> moving.contains("capacitor." + name));
        return new Key(
                new SwitchingState(positions.closed(), taps, steps),
                PhaseFinder.corrections(memory.records().phases()));
    }

    /** The same for when commands have stopped. A commanded capacitor with no control of its own may have been left switched in. */
    public Key unattended(Memory memory) {
        Key key = withoutControlled(memory);
        Switchgear commanded = feeder.rules().commanded();
        SwitchingState stated = commanded.units().isEmpty() ? SwitchingState.NONE : SwitchingState.of(feeder.network());
        return new Key(
                key.positions().then(commanded.at(unit -> {
                    List<Boolean> steps = unit.in(stated).steps();
                    return steps == null
                                    || feeder.network().controls().stream()
                                            .anyMatch(
                                                    control -> control.element().equals(unit.element()))
                            ? SwitchPosition.LOCAL
                            : new SwitchPosition(null, Collections.nCopies(steps.size(), true));
                })),
                key.phases());
    }

    /** As the network stands, with the phases that have been corrected. */
    public PowerFlow flow(Memory memory) {
        return flow(new Key(
                memory.switching(), PhaseFinder.corrections(memory.records().phases())));
    }

    public PowerFlow flow(Key key) {
        return flows.get(key, () -> {
            PowerFlow stated = (key.phases().isEmpty() ? original : corrected)
                    .get(key.phases(), () -> new PowerFlow(CustomerSite.moved(feeder, key.phases())));
            Network moved = key.positions().applyTo(stated.feeder().network());
            return moved.equals(stated.feeder().network()) ? stated : stated.withNetwork(moved);
        });
    }
}
