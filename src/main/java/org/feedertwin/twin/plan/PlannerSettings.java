package org.feedertwin.twin.plan;

/**
 * Every number of the planner that was chosen by trial. docs/planner.md says on which data, and what each is worth.
 *
 * @param deviations how many standard deviations of room each limit gets
 * @param loadTail by how much more the errors of single loads count, since they have long tails
 * @param leastErrorPu the standard deviation of what no model foresees, and no curve corrects
 * @param sunSpread by how much more the sun of single minutes strays from the median than that of an interval, while clouds pass
 * @param flickerRoom by how much more room the limits get where such clouds show that the feeder moves within its intervals
 */
public record PlannerSettings(
        double deviations, double loadTail, double leastErrorPu, double sunSpread, double flickerRoom) {

    public static final PlannerSettings DEFAULT = new PlannerSettings(2.25, 1.2, 0.0003, 1.8, 1.3);

    /** How many times the default's room this gives. */
    double caution() {
        return deviations / DEFAULT.deviations;
    }

    /** With the room scaled, as the operator's caution does. */
    public PlannerSettings withCaution(double caution) {
        return new PlannerSettings(caution * deviations, loadTail, leastErrorPu, sunSpread, flickerRoom);
    }
}
