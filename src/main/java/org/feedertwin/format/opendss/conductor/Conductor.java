package org.feedertwin.format.opendss.conductor;

import org.jspecify.annotations.Nullable;

/**
 * A round conductor, in metres and in ohms per metre.
 *
 * @param gmr geometric mean radius
 * @param shield a cable's earthed screen; null for a bare wire
 */
public record Conductor(
        double dcOhms,
        double acOhms,
        double gmr,
        double radius,
        @Nullable Shield shield) {
    /**
     * A concentric neutral or a tape, as one equivalent conductor around the insulation.
     *
     * @param radius to the middle of the strands or the tape
     * @param strands zero for a tape
     */
    public record Shield(double ohms, double gmr, double radius, int strands, Insulation insulation) {
        private static final double COPPER_OHM_METRES = 2.3718e-8;

        public static Shield concentricNeutral(
                int strands, double strandOhms, double strandGmr, double radius, Insulation insulation) {
            double gmr = radius * Math.pow(strandGmr * strands / radius, 1.0 / strands);
            return new Shield(strandOhms / strands, gmr, radius, strands, insulation);
        }

        public static Shield tape(double diameter, double thickness, double lapPercent, Insulation insulation) {
            double ohms = 0.3183 * COPPER_OHM_METRES / (diameter * thickness * Math.sqrt(50 / (100 - lapPercent)));
            double radius = (diameter - thickness) / 2;
            return new Shield(ohms, radius, radius, 0, insulation);
        }

        /** The geometric mean distance to a conductor outside it, from the distance between their centres. */
        double distanceTo(double centres) {
            return strands == 0 ? centres : centres * Math.pow(1 - Math.pow(radius / centres, strands), 1.0 / strands);
        }
    }

    public record Insulation(double relativePermittivity, double innerRadius, double outerRadius) {}

    /** A conductor in its place: across the route, and above the ground or (if negative) below it. */
    public record Placed(Conductor conductor, double x, double height) {
        double distanceTo(Placed other) {
            return Math.hypot(x - other.x, height - other.height);
        }

        double distanceToImageOf(Placed other) {
            return Math.hypot(x - other.x, Math.abs(height) + Math.abs(other.height));
        }
    }
}
