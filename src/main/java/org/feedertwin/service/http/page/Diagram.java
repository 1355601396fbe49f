package org.feedertwin.service.http.page;

import com.fasterxml.jackson.databind.PropertyNamingStrategies.SnakeCaseStrategy;
import com.fasterxml.jackson.databind.annotation.JsonNaming;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.feedertwin.format.drawing.Placement;
import org.feedertwin.format.drawing.SinglePhaseSupply;
import org.feedertwin.network.Bus;
import org.feedertwin.network.Capacitor;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.FeederTree;
import org.jspecify.annotations.Nullable;

/**
 * What the page needs of a feeder that changes only with its file. Buses are referred to by their place in the list.
 *
 * @param distanceUnit "km"; where the file gives no lengths, "ohms" of line, or else "branches"
 * @param branches pairs of buses
 * @param switchgear the regulators and capacitors that take commands
 */
@JsonNaming(SnakeCaseStrategy.class)
record Diagram(
        boolean geographic,
        String distanceUnit,
        List<Place> buses,
        List<int[]> branches,
        List<Integer> sources,
        List<Unit> devices,
        List<Switched> switchgear) {

    /**
     * @param parent the next bus towards the source; -1 for none
     * @param suppliedBy behind a single-phase transformer, the primary's phase, whatever the bus calls its own legs
     */
    @JsonNaming(SnakeCaseStrategy.class)
    record Place(
            String name,
            double x,
            double y,
            int parent,
            double distance,
            @Nullable String suppliedBy) {}

    record Unit(String id, String type, int bus, double kva) {}

    record Switched(String id, String type, int bus) {}

    static Diagram of(Feeder feeder) {
        List<Bus> buses = feeder.network().buses();
        var tree = new FeederTree(feeder.network());
        Placement placement = Placement.of(buses, tree);
        double[] distance = tree.distances();
        Map<Integer, String> suppliedBy = SinglePhaseSupply.byBus(feeder.network(), tree);
        return new Diagram(
                placement.geographic(),
                tree.distanceUnit(),
                IntStream.range(0, buses.size())
                        .mapToObj(i -> new Place(
                                buses.get(i).name(),
                                placement.x()[i],
                                placement.y()[i],
                                tree.parent(i),
                                Rounding.of(distance[i]),
                                suppliedBy.get(i)))
                        .toList(),
                tree.branches().stream()
                        .map(branch -> new int[] {branch.from(), branch.to()})
                        .toList(),
                feeder.network().sources().stream()
                        .map(source -> tree.number(source.terminal().bus()))
                        .toList(),
                feeder.devices().stream()
                        .map(device -> new Unit(
                                device.id(),
                                device.type().label(),
                                tree.number(device.connection().bus()),
                                device.kva()))
                        .toList(),
                feeder.rules().commanded().units().stream()
                        .flatMap(unit -> feeder.network().elements().stream()
                                .filter(element -> element.qualifiedName().equals(unit.element()))
                                .map(element -> switched(unit.name(), element, tree)))
                        .toList());
    }

    /** A regulator stands at the bus that it regulates. */
    private static Switched switched(String name, Element element, FeederTree tree) {
        boolean capacitor = element instanceof Capacitor;
        return new Switched(
                name,
                capacitor ? "capacitor" : "regulator",
                tree.number(element.terminals().get(capacitor ? 0 : 1).bus()));
    }
}
