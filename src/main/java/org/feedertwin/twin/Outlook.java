package org.feedertwin.twin;

import java.util.List;
import org.feedertwin.twin.message.Command;
import org.jspecify.annotations.Nullable;

/**
 * What the twin expects of the interval that it has just commanded.
 *
 * @param passes cone programs solved; zero where no limit was at risk
 * @param highestLoading as a share of the rating; zero where nothing is rated
 * @param headroomPu the least distance from a voltage to its limit; negative beyond it
 * @param devices in the feeder's order
 * @param voltages every point where limits hold, computed as it is read; empty where the power flow diverged
 */
public record Outlook(
        int passes,
        double modelErrorPct,
        double highestLoading,
        double headroomPu,
        List<DevicePlan> devices,
        List<PointVoltage> voltages) {

    /**
     * A device's command, sent or not, with the sun and the output that are expected under it. After the feeder's devices come its
     * commanded regulators and capacitors, with no output.
     *
     * @param socPct a battery's charge as the interval begins, if that is known
     */
    public record DevicePlan(
            Command command,
            double availableKw,
            double producedKw,
            double qKvar,
            @Nullable Double socPct) {
        /** With the command's fixed reactive power. */
        public DevicePlan(Command command, double availableKw, double producedKw) {
            this(command, availableKw, producedKw, command.qKvar(), null);
        }
    }

    /**
     * @param name such as "899.b"
     * @param uncontrolledPu with every inverter at its available power and no reactive power
     */
    public record PointVoltage(
            String name, String bus, double expectedPu, double uncontrolledPu, double minPu, double maxPu) {}

    public Outlook {
        devices = List.copyOf(devices);
    }
}
