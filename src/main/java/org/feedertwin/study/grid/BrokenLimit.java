package org.feedertwin.study.grid;

import java.util.List;

/**
 * A limit that a {@link SolvedGrid} breaks.
 *
 * @param at the name of the bus, unit or branch
 * @param value in the quantity's unit, as is the limit
 * @param excessPu how far beyond the limit, in per unit or radians, so that different kinds can be added up
 */
public record BrokenLimit(Quantity quantity, String at, double value, double limit, double excessPu) {
    public enum Quantity {
        VOLTAGE("pu"),
        ACTIVE_POWER("MW"),
        REACTIVE_POWER("Mvar"),
        LOADING("%"),
        ANGLE("deg");

        private final String unit;

        Quantity(String unit) {
            this.unit = unit;
        }

        public String unit() {
            return unit;
        }
    }

    public static double totalExcessPu(List<BrokenLimit> broken) {
        return broken.stream().mapToDouble(BrokenLimit::excessPu).sum();
    }
}
