package org.feedertwin.twin.plan;

/**
 * Every number of the planner that was chosen by trial. docs/method.md says on which data, and what each is worth.
 *
 * @param deviations how many standard deviations of room each limit gets
 * @param loadTail by how much more the errors of single loads count, since they have long tails
 * @param leastErrorPu the standard deviation of what no model foresees, and no curve corrects
 
 *
 * @param sunSpread by how much more the sun of single minutes strays from the median than that of an interval, while clouds pass
 */
public record PlannerSettings(
        double deviations, double loadTail, double leastErrorPu,  double sunSpread) {

    public static final PlannerSettings DEFAULT = new PlannerSettings(
            Double.parseDouble(System.getProperty("z", "2.5")),
            Double.parseDouble(System.getProperty("tail", "1.2")),
            Double.parseDouble(System.getProperty("err", "0.0005")),
            
            Double.parseDouble(System.getProperty("spread", "1.8")));

    /** With the room scaled, as the operator's caution does. */
    public PlannerSettings withCaution(double caution) {
        return new PlannerSettings(caution * deviations, loadTail, leastErrorPu, sunSpread);
    }
}
