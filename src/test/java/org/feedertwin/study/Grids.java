package org.feedertwin.study;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.feedertwin.format.matpower.MatpowerReader;
import org.feedertwin.network.Complex;
import org.feedertwin.study.grid.Cost;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBranch;
import org.feedertwin.study.grid.GridBus;
import org.feedertwin.study.grid.GridUnit;
import org.feedertwin.study.grid.Range;
import org.feedertwin.testing.Prerequisites;

/** Synthetic grids for the studies' tests. */
public final class Grids {
    public static final Path FOLDER = Path.of("src", "test", "resources", "compatibility", "studies");
    public static final Path SIX_BUS = FOLDER.resolve("six.m");

    private Grids() {}

    public static Grid sixBus() {
        return MatpowerReader.readCase(SIX_BUS, true).grid();
    }

    public static Grid shared(String relative, boolean withCosts) {
        return MatpowerReader.readCase(Prerequisites.shared(relative + ".m"), withCosts)
                .grid();
    }

    public static Grid withLimits(Grid grid, int branch, double ratingPu, Range angles) {
        List<GridBranch> branches = new ArrayList<>(grid.branches());
        branches.set(branch, branches.get(branch).withLimits(ratingPu, angles));
        return grid.withBranches(branches);
    }

    /** Two grids on one base as the islands of one. */
    public static Grid beside(Grid one, Grid other) {
        int first = one.buses().size();
        List<GridBus> buses = new ArrayList<>(one.buses());
        List<GridBranch> branches = new ArrayList<>(one.branches());
        List<GridUnit> units = new ArrayList<>(one.units());
        other.buses()
                .forEach(b -> buses.add(new GridBus(
                        "far" + b.name(),
                        b.role(),
                        b.baseKv(),
                        b.load(),
                        b.shunt(),
                        b.voltagePu(),
                        b.angleRad(),
                        b.limitsPu())));
        other.branches()
                .forEach(b -> branches.add(new GridBranch(
                        "far" + b.name(),
                        first + b.from(),
                        first + b.to(),
                        b.impedance(),
                        b.charging(),
                        b.ratio(),
                        b.ratingPu(),
                        b.angleLimits(),
                        b.closed())));
        other.units()
                .forEach(u -> units.add(new GridUnit(
                        "far" + u.name(),
                        first + u.bus(),
                        u.power(),
                        u.regulating(),
                        u.capability(),
                        u.activeCost(),
                        u.reactiveCost())));
        return new Grid(one.baseMva(), buses, branches, units);
    }

    /** A tree with some more branches, a few of them transformers that shift the phase, and three generators. */
    public static Grid random(long seed, int moreBranches) {
        Random random = new Random(seed);
        int size = 6 + random.nextInt(10);
        List<GridBus> buses = new ArrayList<>();
        List<GridBranch> branches = new ArrayList<>();
        List<GridUnit> units = new ArrayList<>();
        for (int bus = 0; bus < size; bus++) {
            GridBus.Role role =
                    bus == 0 ? GridBus.Role.SLACK : bus == 2 || bus == 5 ? GridBus.Role.HELD : GridBus.Role.LOAD;
            Complex load = new Complex(random.nextDouble(0.2), random.nextDouble(0.06));
            Complex shunt = new Complex(0, random.nextDouble(0.02));
            buses.add(new GridBus("" + bus, role, 110, load, shunt, 1, 0, new Range(0.9, 1.1)));
            if (role != GridBus.Role.LOAD) {
                var capability = new GridUnit.Capability(new Range(0, 3), new Range(-0.6, 0.8));
                Cost cost = new Cost(random.nextDouble(500), List.of(new Cost.Piece(random.nextDouble(1000, 3000), 0)));
                units.add(new GridUnit("gen" + bus, bus, new Complex(0.3, 0), true, capability, cost, Cost.FREE));
            }
        }
        for (int k = 1; k < size + moreBranches; k++) {
            int to = k < size ? k : 1 + random.nextInt(size - 1);
            int from = random.nextInt(to);
            boolean reversed = random.nextBoolean();
            var ratio = new GridBranch.Ratio(random.nextDouble(0.98, 1.02), random.nextDouble(-0.03, 0.03));
            branches.add(new GridBranch(
                    "b" + k,
                    reversed ? to : from,
                    reversed ? from : to,
                    new Complex(random.nextDouble(0.005, 0.03), random.nextDouble(0.03, 0.1)),
                    random.nextDouble(0.03),
                    random.nextInt(3) == 0 ? ratio : null,
                    Double.POSITIVE_INFINITY,
                    Range.ANY,
                    true));
        }
        return new Grid(100, buses, branches, units);
    }
}
