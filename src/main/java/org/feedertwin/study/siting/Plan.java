package org.feedertwin.study.siting;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.jspecify.annotations.Nullable;

/**
 * Sites and sizes, with what the AC power flow gives over the whole recording before and after they are installed.
 *
 * @param proof absent where the feeder has no cone relaxation, or the time ran out before one was solved
 * @param notes what the reader should know, one sentence each
 * @param heaviest the planned feeder in the interval of its highest losses
 */
public record Plan(
        Status status,
        List<Installation> devices,
        Year base,
        Year planned,
        Optional<Proof> proof,
        List<String> notes,
        @Nullable FlowResult heaviest) {

    public enum Status {
        /** Within limits, and proven to the gap that was asked for. */
        OPTIMAL,
        /** Within limits, and the search ended by itself with a wider gap or none. */
        FEASIBLE,
        /** Within limits, and the best found in the time. */
        TIME_LIMIT,
        /** No plan within limits was found; this one passes them least. */
        LIMITS_VIOLATED
    }

    /**
     * One device.
     *
     * @param size in Mvar or MW
     * @param absorbs whether a compensator's largest output is one that takes reactive power
     * @param lowestVoltagePu the least that the mean of its phases falls to
     */
    public record Installation(
            DeviceKind kind, Connection connection, double size, boolean absorbs, double lowestVoltagePu) {
        /** An SVC's output falls with the voltage squared, so its rating is raised to give the size at its lowest voltage. */
        Device asDevice(String id) {
            return kind == DeviceKind.GENERATOR
                    ? Device.pv(id, connection, 1000 * size, 0)
                    : Device.svc(id, connection, 1000 * size / Math.min(1, lowestVoltagePu * lowestVoltagePu));
        }
    }

    /**
     * A year of operation.
     *
     * @param lossKw the mean
     * @param violations those of the worst interval
     */
    public record Year(
            double lossKw,
            double lossCost,
            double investment,
            double vMinPu,
            double vMaxPu,
            int violationIntervals,
            List<String> violations) {
        public Year {
            violations = List.copyOf(violations);
        }

        public double cost() {
            return lossCost + investment;
        }
    }

    /**
     * What branch and bound has shown.
     *
     * @param bound no plan is below it: in kW of mean loss, or in yearly cost with the investment's linear term alone
     * @param value this plan's, on the same measure
     * @param gap how far the value is above the bound, as a share of it
     * @param relaxations the cone programs that were solved
     */
    public record Proof(double bound, double value, double gap, int relaxations) {}

    public Plan {
        devices = List.copyOf(devices);
        notes = List.copyOf(notes);
    }

    public Plan(
            Status status,
            List<Installation> devices,
            Year base,
            Year planned,
            Optional<Proof> proof,
            List<String> notes) {
        this(status, devices, base, planned, proof, notes, null);
    }

    /** The feeder's own devices and then the planned ones, under names such as svc-30 that no other device has. */
    public List<Device> devicesOf(Feeder feeder) {
        List<Device> all = new ArrayList<>(feeder.devices());
        Set<String> taken = new HashSet<>();
        all.forEach(device -> taken.add(device.id()));
        for (Installation device : devices) {
            String stem = (device.kind == DeviceKind.GENERATOR ? "dg-" : "svc-") + device.connection.bus();
            String id = stem;
            for (int number = 2; !taken.add(id); number++) {
                id = stem + "-" + number;
            }
            all.add(device.asDevice(id));
        }
        return all;
    }
}
