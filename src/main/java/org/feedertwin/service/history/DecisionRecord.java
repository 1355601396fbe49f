package org.feedertwin.service.history;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.feedertwin.twin.Outcome;
import org.feedertwin.twin.Outlook;
import org.feedertwin.twin.Review;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.jspecify.annotations.Nullable;

/**
 * One decision with what lay behind it, as the history keeps it.
 *
 * @param devices each one's command, whether it was sent or withheld
 * @param review the interval whose readings led to it; null where none did
 */
public record DecisionRecord(
        Decision decision,
        List<Outlook.DevicePlan> devices,
        Voltages voltages,
        double highestLoading,
        @Nullable Review review) {
    private static final double STEPS_A_PU = 10_000;

    /** The expected voltages by column, in ten-thousandths of a pu, which packs far smaller than records do. */
    public record Voltages(List<String> points, int[] expected, int[] uncontrolled, int[] min, int[] max) {
        static Voltages of(List<Outlook.PointVoltage> lazy) {
            List<Outlook.PointVoltage> all = List.copyOf(lazy);
            return new Voltages(
                    all.stream().map(Outlook.PointVoltage::name).toList(),
                    steps(all, Outlook.PointVoltage::expectedPu),
                    steps(all, Outlook.PointVoltage::uncontrolledPu),
                    steps(all, Outlook.PointVoltage::minPu),
                    steps(all, Outlook.PointVoltage::maxPu));
        }

        private static int[] steps(List<Outlook.PointVoltage> all, ToDoubleFunction<Outlook.PointVoltage> pu) {
            return all.stream()
                    .mapToInt(point -> (int) Math.rint(STEPS_A_PU * pu.applyAsDouble(point)))
                    .toArray();
        }

        private Outlook.PointVoltage point(int i) {
            String name = points.get(i);
            return new Outlook.PointVoltage(
                    name,
                    name.substring(0, name.lastIndexOf('.')),
                    expected[i] / STEPS_A_PU,
                    uncontrolled[i] / STEPS_A_PU,
                    min[i] / STEPS_A_PU,
                    max[i] / STEPS_A_PU);
        }
    }

    public static DecisionRecord of(Outcome outcome) {
        Outlook outlook = outcome.outlook();
        return new DecisionRecord(
                outcome.decision(),
                outlook.devices(),
                Voltages.of(outlook.voltages()),
                outlook.highestLoading(),
                outcome.review());
    }

    /** All that a stored state says of its decision. */
    public static DecisionRecord bare(Decision decision, List<Command> commands) {
        return new DecisionRecord(
                decision,
                commands.stream()
                        .map(command -> new Outlook.DevicePlan(command, Double.NaN, Double.NaN))
                        .toList(),
                Voltages.of(List.of()),
                0,
                null);
    }

    /** A decision without figures has no forecast, and unknown must not be shown as zero. */
    public boolean hasForecast() {
        return decision.curtailedKw() != null && !voltages.points.isEmpty();
    }

    public List<Outlook.PointVoltage> points() {
        return IntStream.range(0, voltages.points.size())
                .mapToObj(voltages::point)
                .toList();
    }

    public List<Command> commands() {
        return devices.stream().map(Outlook.DevicePlan::command).toList();
    }

    /** For a store that has no room for all of it. */
    public DecisionRecord withoutVoltages() {
        return new DecisionRecord(decision, devices, Voltages.of(List.of()), highestLoading, review);
    }
}
