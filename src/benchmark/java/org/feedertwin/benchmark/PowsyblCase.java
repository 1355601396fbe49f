package org.feedertwin.benchmark;

import com.powsybl.computation.ComputationManager;
import com.powsybl.computation.local.LocalComputationManager;
import com.powsybl.iidm.network.Bus;
import com.powsybl.iidm.network.Network;
import com.powsybl.iidm.network.Substation;
import com.powsybl.iidm.network.TopologyKind;
import com.powsybl.iidm.network.TwoWindingsTransformer;
import com.powsybl.iidm.network.VariantManagerConstants;
import com.powsybl.iidm.network.VoltageLevel;
import com.powsybl.loadflow.LoadFlow;
import com.powsybl.loadflow.LoadFlowParameters;
import com.powsybl.openloadflow.OpenLoadFlowParameters;
import com.powsybl.openloadflow.network.SlackBusSelectionMode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.network.Complex;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBranch;
import org.feedertwin.study.grid.GridBus;
import org.feedertwin.study.grid.GridUnit;

/** A grid in PowSyBl's model, with every outer loop off. Its own importer takes only binary MATPOWER files. */
final class PowsyblCase {
    static {
        // Otherwise it would be timed while it logs every iteration.
        System.setProperty("slf4j.provider", "org.slf4j.helpers.NOP_FallbackServiceProvider");
        System.setProperty("slf4j.internal.verbosity", "WARN");
    }

    /** Every bus gets this base, which changes nothing in per unit. */
    private static final double KV = 100;

    private static final double UNLIMITED_MW = 1e5;
    private static final double TOLERANCE_PU = 1e-8;

    private final Grid grid;
    private final double baseOhms;
    private final Network network = Network.create("case", "benchmark");
    private final Substation substation = network.newSubstation().setId("all").add();
    private final List<Bus> buses = new ArrayList<>();
    private final ComputationManager sameThread = new LocalComputationManager(Runnable::run);
    private final LoadFlow.Runner runner = LoadFlow.find("OpenLoadFlow");
    private final LoadFlowParameters parameters = new LoadFlowParameters()
            .setVoltageInitMode(LoadFlowParameters.VoltageInitMode.PREVIOUS_VALUES)
            .setDistributedSlack(false)
            .setUseReactiveLimits(false)
            .setTwtSplitShuntAdmittance(true)
            .setReadSlackBus(false)
            .setWriteSlackBus(false);

    PowsyblCase(Grid grid) throws IOException {
        this.grid = grid;
        baseOhms = KV * KV / grid.baseMva();
        grid.buses().forEach(this::addBus);
        IntStream.range(0, grid.branches().size())
                .forEach(k -> addBranch("branch" + k, grid.branches().get(k)));
        IntStream.range(0, grid.units().size())
                .forEach(k -> addUnit("unit" + k, grid.units().get(k)));
        GridBus slack = grid.buses().stream()
                .filter(bus -> bus.role() == GridBus.Role.SLACK)
                .findFirst()
                .orElseThrow();
        OpenLoadFlowParameters.create(parameters)
                .setSlackBusSelectionMode(SlackBusSelectionMode.NAME)
                .setSlackBusId("level" + slack.name())
                .setPlausibleActivePowerLimit(UNLIMITED_MW)
                .setNewtonRaphsonConvEpsPerEq(TOLERANCE_PU);
    }

    double solveLossKw() {
        for (int k = 0; k < buses.size(); k++) {
            buses.get(k)
                    .setV(KV * grid.buses().get(k).voltagePu())
                    .setAngle(Math.toDegrees(grid.buses().get(k).angleRad()));
        }
        if (!runner.run(network, VariantManagerConstants.INITIAL_VARIANT_ID, sameThread, parameters)
                .isFullyConverged()) {
            throw new IllegalStateException("PowSyBl did not converge");
        }
        return 1000
                * network.getBranchStream()
                        .mapToDouble(branch -> branch.getTerminal1().getP()
                                + branch.getTerminal2().getP())
                        .sum();
    }

    private void addBus(GridBus given) {
        VoltageLevel level = substation
                .newVoltageLevel()
                .setId("level" + given.name())
                .setNominalV(KV)
                .setTopologyKind(TopologyKind.BUS_BREAKER)
                .add();
        String id = "bus" + given.name();
        buses.add(level.getBusBreakerView().newBus().setId(id).add());
        if (given.load().abs() > 0) {
            level.newLoad()
                    .setId("load" + given.name())
                    .setBus(id)
                    .setP0(given.load().re() * grid.baseMva())
                    .setQ0(given.load().im() * grid.baseMva())
                    .add();
        }
        if (given.shunt().abs() > 0) {
            level.newShuntCompensator()
                    .setId("shunt" + given.name())
                    .setBus(id)
                    .setSectionCount(1)
                    .newLinearModel()
                    .setMaximumSectionCount(1)
                    .setGPerSection(given.shunt().re() / baseOhms)
                    .setBPerSection(given.shunt().im() / baseOhms)
                    .add()
                    .add();
        }
    }

    private void addBranch(String id, GridBranch given) {
        Bus from = buses.get(given.from());
        Bus to = buses.get(given.to());
        Complex ohms = given.impedance().times(baseOhms);
        double siemens = given.charging() / baseOhms;
        if (given.ratio() == null) {
            network.newLine()
                    .setId(id)
                    .setVoltageLevel1(from.getVoltageLevel().getId())
                    .setBus1(from.getId())
                    .setVoltageLevel2(to.getVoltageLevel().getId())
                    .setBus2(to.getId())
                    .setR(ohms.re())
                    .setX(ohms.im())
                    .setB1(siemens / 2)
                    .setB2(siemens / 2)
                    .add();
            return;
        }
        TwoWindingsTransformer transformer = substation
                .newTwoWindingsTransformer()
                .setId(id)
                .setVoltageLevel1(from.getVoltageLevel().getId())
                .setBus1(from.getId())
                .setVoltageLevel2(to.getVoltageLevel().getId())
                .setBus2(to.getId())
                .setRatedU1(KV * given.tap())
                .setRatedU2(KV)
                .setR(ohms.re())
                .setX(ohms.im())
                .setB(siemens)
                .add();
        if (given.shiftRad() != 0) {
            transformer
                    .newPhaseTapChanger()
                    .setTapPosition(0)
                    .beginStep()
                    .setAlpha(-Math.toDegrees(given.shiftRad()))
                    .endStep()
                    .add();
        }
    }

    private void addUnit(String id, GridUnit given) {
        Bus bus = buses.get(given.bus());
        bus.getVoltageLevel()
                .newGenerator()
                .setId(id)
                .setBus(bus.getId())
                .setMinP(-UNLIMITED_MW)
                .setMaxP(UNLIMITED_MW)
                .setTargetP(given.power().re() * grid.baseMva())
                .setTargetQ(given.power().im() * grid.baseMva())
                .setTargetV(KV * grid.buses().get(given.bus()).voltagePu())
                .setVoltageRegulatorOn(given.regulating())
                .add();
    }
}
