package org.feedertwin.network;

import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * The regulators and capacitors that take commands.
 *
 * @param dailyOperations the most that each is moved in a day; a tap step or a capacitor's step is one operation
 * @param operationKwh the waste that one operation must save
 */
public record Switchgear(List<Unit> units, int dailyOperations, double operationKwh) {
    public static final Switchgear NONE = new Switchgear(List.of(), 0, 0);
    public static final int USUAL_DAILY_OPERATIONS = 24;

    /** An operation is usually worth what the feeder's stated load draws in this long. */
    private static final double USUAL_OPERATION_HOURS = 3e-4;

    /**
     * @param name under which it is commanded
     * @param element its transformer's or capacitor's name, with the class
     */
    public record Unit(String name, String element) {
        private static final String TRANSFORMER = "transformer.";
        private static final String CAPACITOR = "capacitor.";

        /** @throws IllegalArgumentException with the reason, unless the name is that of one regulator or one capacitor */
        public static Unit named(Network network, String name) {
            List<String> found = network.elements().stream()
                    .filter(element -> answersTo(element, name))
                    .map(Element::qualifiedName)
                    .toList();
            if (found.size() != 1) {
                throw new IllegalArgumentException(
                        found.isEmpty()
                                ? "the network has no regulator or capacitor named " + name
                                : name + " may mean " + String.join(" or ", found) + "; write one of these");
            }
            return new Unit(name, found.get(0));
        }

        private static boolean answersTo(Element element, String name) {
            boolean named = name.equals(element.name()) || name.equals(element.qualifiedName());
            return element instanceof Transformer unit
                    ? unit.tapChanger().regulator() != null && (named || SwitchingState.isRegulatedBy(unit, name))
                    : element instanceof Capacitor && named;
        }

        private String bareName() {
            return element.substring(element.indexOf('.') + 1);
        }

        /** {@link SwitchPosition#LOCAL} if those positions do not name it. */
        public SwitchPosition in(SwitchingState positions) {
            return element.startsWith(TRANSFORMER)
                    ? new SwitchPosition(positions.taps().get(bareName()), null)
                    : new SwitchPosition(null, positions.steps().get(bareName()));
        }

        /** Nothing for a position of the other kind, or for its own control. */
        public SwitchingState at(SwitchPosition position) {
            Integer tap = element.startsWith(TRANSFORMER) ? position.tap() : null;
            List<Boolean> steps = element.startsWith(CAPACITOR) ? position.steps() : null;
            return new SwitchingState(
                    Map.of(),
                    tap == null ? Map.of() : Map.of(bareName(), tap),
                    steps == null ? Map.of() : Map.of(bareName(), steps));
        }

        /** How many operations take it from where it stands in one of these to where it does in the other. */
        public int operations(SwitchingState from, SwitchingState to) {
            return at(in(from)).operationsTo(to);
        }
    }

    public Switchgear {
        units = List.copyOf(units);
    }

    /** With the usual cap and cost. */
    public static Switchgear of(Network network, List<Unit> units) {
        return new Switchgear(
                units,
                USUAL_DAILY_OPERATIONS,
                USUAL_OPERATION_HOURS
                        * network.loads().stream()
                                .mapToDouble(load -> Math.abs(load.kw()))
                                .sum());
    }

    /** The positions that these give to its units. */
    public SwitchingState at(Function<Unit, SwitchPosition> positions) {
        return units.stream()
                .map(unit -> unit.at(positions.apply(unit)))
                .reduce(SwitchingState.NONE, SwitchingState::then);
    }
}
