package org.feedertwin.study.siting;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Load;
import org.feedertwin.network.Recording;
import org.feedertwin.network.Setpoints;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBranch;
import org.feedertwin.study.grid.GridBus;
import org.feedertwin.study.grid.Range;

/** Requests, and small synthetic feeders, for the planner's tests. */
final class Plans {
    static final PlanRequest.Search PATIENT = new PlanRequest.Search(Set.of(), 1e-6, Duration.ofHours(1), 48);

    private Plans() {}

    static PlanRequest request(
            PlanRequest.Objective objective,
            PlanRequest.Operation operation,
            int compensators,
            int generators,
            PlanRequest.Search search) {
        return new PlanRequest(
                objective,
                operation,
                Allowance.compensators(compensators, 2, Technology.SVC.investment()),
                Allowance.generators(generators, 4, Investment.NONE),
                PlanRequest.Tariff.DEFAULT,
                false,
                search);
    }

    static PlanRequest.Search among(Set<String> buses) {
        return new PlanRequest.Search(buses, PATIENT.gap(), PATIENT.timeLimit(), PATIENT.periods());
    }

    /** A balanced tree at 11 kV with some more branches, which close loops. */
    static Feeder random(long seed, int size, int loops) {
        Random random = new Random(seed);
        List<GridBus> buses = new ArrayList<>();
        List<GridBranch> branches = new ArrayList<>();
        for (int bus = 0; bus < size; bus++) {
            Complex load =
                    new Complex(random.nextDouble(0.05, 0.5), random.nextDouble(0.05, 0.5)).times(bus == 0 ? 0 : 1);
            buses.add(new GridBus(
                    "" + bus,
                    bus == 0 ? GridBus.Role.SLACK : GridBus.Role.LOAD,
                    11,
                    load,
                    Complex.ZERO,
                    1,
                    0,
                    Range.ANY));
        }
        for (int k = 1; k < size + loops; k++) {
            int to = k < size ? k : size - 1 - (k - size);
            int from = k < size ? Math.max(0, k - 1 - random.nextInt(3)) : 1;
            Complex impedance = new Complex(random.nextDouble(0.003, 0.012), random.nextDouble(0.002, 0.01));
            branches.add(
                    new GridBranch("b" + k, from, to, impedance, 0, null, Double.POSITIVE_INFINITY, Range.ANY, true));
        }
        return Feeder.of("random", new Grid(1, buses, branches, List.of()).toNetwork(), List.of());
    }

    /** Every load scaled by each factor in turn, an hour apart. */
    static List<Recording.Interval> scaled(Feeder feeder, double... factors) {
        List<Recording.Interval> intervals = new ArrayList<>();
        for (double factor : factors) {
            Conditions.Builder conditions = Conditions.builder(feeder);
            List<Load> loads = feeder.network().loads();
            IntStream.range(0, loads.size())
                    .forEach(k -> conditions.load(k, factor * loads.get(k).kw()));
            intervals.add(
                    new Recording.Interval(Instant.EPOCH.plus(Duration.ofHours(intervals.size())), conditions.build()));
        }
        return intervals;
    }

    /** The power flow with devices of these sizes, in Mvar or MW, made without the planner. */
    static FlowResult flowWith(Feeder feeder, Conditions conditions, List<Plan.Installation> planned, double[] sizes) {
        List<Device> devices = new ArrayList<>(feeder.devices());
        int own = devices.size();
        double[] pKw = new double[own + sizes.length];
        double[] qKvar = new double[pKw.length];
        IntStream.range(0, own).forEach(k -> pKw[k] = conditions.availableKw(k));
        for (int k = 0; k < sizes.length; k++) {
            Plan.Installation device = planned.get(k);
            devices.add(Device.svc("new" + k, device.connection(), 1));
            (device.kind() == DeviceKind.GENERATOR ? pKw : qKvar)[own + k] =
                    (device.absorbs() ? -1000 : 1000) * sizes[k];
        }
        return new ControlledFlow(new PowerFlow(feeder.withDevices(devices)))
                .solve(conditions, new Setpoints(pKw, qKvar))
                .flow();
    }

    static double[] sizes(Plan plan) {
        return plan.devices().stream().mapToDouble(Plan.Installation::size).toArray();
    }
}
