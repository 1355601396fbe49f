package org.feedertwin.study.siting;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Network;
import org.feedertwin.network.VoltageResponse;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBus;
import org.feedertwin.study.grid.GridUnit;
import org.feedertwin.study.grid.Range;

/** Each period of a balanced feeder as a per-unit grid, held to the same rules as its power flow. The sources are its first units. */
final class PeriodGrids {
    private static final Range ZERO = Range.only(0);

    private final Study study;
    private final Grid stated;
    private final Map<String, Integer> places;
    private final List<Grid> grids;

    /** @throws IllegalArgumentException if the network has no branch-flow model */
    PeriodGrids(Study study, List<Period> periods) {
        this.study = study;
        Feeder feeder = study.feeder();
        Grid grid = Grid.of(feeder.network(), feeder.rules().voltage()).energised();
        if (!feeder.network().loads().stream()
                .allMatch(load -> load.response() instanceof VoltageResponse.ConstantPower)) {
            throw new IllegalArgumentException("its loads depend on the voltage");
        }
        stated = feeder.rules().enforceRatings()
                ? grid
                : grid.withBranches(grid.branches().stream()
                        .map(branch -> branch.withLimits(Double.POSITIVE_INFINITY, Range.ANY))
                        .toList());
        places = stated.busPlaces();
        grids = periods.stream().map(period -> at(period.conditions())).toList();
    }

    double baseMva() {
        return stated.baseMva();
    }

    /** A period's grid with one more unit for each site, free of limits. */
    Grid with(int period, List<Site> sites) {
        List<GridUnit> units = new ArrayList<>(grids.get(period).units());
        for (Site site : sites) {
            String bus = study.tree().name(site.bus());
            GridUnit.Capability capability = site.kind() == DeviceKind.GENERATOR
                    ? new GridUnit.Capability(Range.ANY, ZERO)
                    : new GridUnit.Capability(ZERO, Range.ANY);
            units.add(new GridUnit(bus, Objects.requireNonNull(places.get(bus)), Complex.ZERO, false, capability));
        }
        return grids.get(period).withUnits(units);
    }

    /** All that has a given power counts as load, which leaves the units only what the power flow finds for itself. */
    private Grid at(Conditions conditions) {
        Network network = study.feeder().network();
        Map<String, Complex> kva = new HashMap<>();
        for (int k = 0; k < network.loads().size(); k++) {
            Complex drawn = new Complex(conditions.loadKw(k), conditions.loadKvar(k));
            kva.merge(network.loads().get(k).connection().bus(), drawn, Complex::plus);
        }
        for (int k = 0; k < network.generators().size(); k++) {
            Complex drawn = new Complex(-conditions.generatorKw(k), -conditions.generatorKvar(k));
            kva.merge(network.generators().get(k).connection().bus(), drawn, Complex::plus);
        }
        for (int k = 0; k < study.feeder().devices().size(); k++) {
            Complex drawn = new Complex(-conditions.availableKw(k), 0);
            kva.merge(study.feeder().devices().get(k).connection().bus(), drawn, Complex::plus);
        }
        List<GridBus> buses = stated.buses().stream()
                .map(bus -> held(bus, conditions)
                        .withLoad(kva.getOrDefault(bus.name(), Complex.ZERO).times(1e-3 / baseMva())))
                .toList();
        List<GridUnit> units =
                new ArrayList<>(stated.units().subList(0, network.sources().size()));
        stated.units().stream()
                .skip(units.size())
                .filter(GridUnit::regulating)
                .forEach(unit -> units.add(unit.withCapability(new GridUnit.Capability(ZERO, Range.ANY))));
        return stated.withBuses(buses).withUnits(units);
    }

    private static GridBus held(GridBus bus, Conditions conditions) {
        return switch (bus.role()) {
            case LOAD -> bus;
            case HELD -> bus.withLimits(Range.only(bus.voltagePu()));
            case SLACK -> bus.withLimits(Range.only(bus.voltagePu() * conditions.sourceScale()));
        };
    }
}
