package org.feedertwin.dispatch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.Violation;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.FixedAdmittance;
import org.feedertwin.network.Network;
import org.feedertwin.network.Setpoints;
import org.feedertwin.network.Terminal;
import org.feedertwin.testing.Prerequisites;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScenarioTest {
    /**
     * The best-known values limit the voltages to ground at bus 610, behind a delta-delta transformer. A reactor of one
     * var gives that bus a ground, so that its limits are judged the same way.
     */
    private static Scenario withBus610Grounded(Scenario scenario) {
        Network network = scenario.feeder().network();
        List<Element> elements = new ArrayList<>(network.elements());
        elements.add(new FixedAdmittance(
                "ground",
                FixedAdmittance.Kind.REACTOR,
                List.of(Terminal.of("610", 1, 2, 3)),
                ComplexMatrix.diagonal(3, new Complex(0, -1.0 / (480 * 480))),
                IntStream.range(0, 3)
                        .mapToObj(k -> new Element.Link(k, Element.Link.TO_GROUND, Element.Link.NO_CORE))
                        .toList(),
                List.of()));
        return new Scenario(scenario.feeder().withNetwork(network.withElements(elements)), scenario.noon());
    }

    @ParameterizedTest
    @ValueSource(strings = {"ieee123/feeder.yaml", "ieee123/feeder-curtail-only.yaml"})
    void anUngroundedBusIsHeldLineToLineWhichTheBestKnownSetpointsAreNot(String file) {
        Scenario scenario = Scenario.load(file);
        Dispatcher dispatcher = new Dispatcher(scenario.feeder());
        Dispatch toGround = new Dispatcher(withBus610Grounded(scenario).feeder()).solve(scenario.noon());
        List<Violation> passed = dispatcher
                .powerFlow()
                .solve(scenario.noon(), toGround.setpoints())
                .violations(1e-3);
        assertThat(passed).extracting(Violation::describe).containsExactly("overvoltage at 610.ab");

        Dispatch dispatch = dispatcher.solve(scenario.noon());
        Optimality.assertSafe(scenario.feeder(), scenario.noon(), dispatch);
        assertThat(Optimality.gapKw(scenario.feeder(), scenario.noon(), dispatch))
                .isLessThan(1e-3 * dispatch.objectiveKw());
    }

    @ParameterizedTest
    @CsvSource({"ieee13, 1", "ieee13, 2", "ieee34, 1", "ieee34, 3", "ieee37, 1", "ieee123, 1", "ieee123, 2"})
    void setpointsHoldWhereTheRegulatorsSettleUnderThem(String circuit, int seed) throws IOException {
        Scenario fleet = Scenario.ofCircuit(circuit).withRandomFleet(seed * 7919L);
        PowerFlow flow = new PowerFlow(fleet.feeder());
        Dispatch dispatch = new Dispatcher(flow)
                .solveWithControls(
                        DispatchRequest.builder(fleet.feeder(), fleet.noon()).build());
        FlowResult settled = new ControlledFlow(flow)
                .solve(fleet.noon(), dispatch.setpoints())
                .flow();
        assertThat(dispatch.status()).isIn(Dispatch.Status.OPTIMAL, Dispatch.Status.FEASIBLE);
        assertThat(settled.violations(1e-5)).isEmpty();
        assertThat(settled.lossKw()).isCloseTo(dispatch.lossKw(), within(1e-4));
    }

    /** Under this much sun the first regulator bucks until its own bus is too low, which no fixed position shows. */
    @Test
    void sunThatDrivesARegulatorOutOfLimitsIsCutBackOnlyInPart() throws IOException {
        Scenario frozen = Scenario.load("ieee123/feeder.yaml");
        Feeder feeder = frozen.feeder()
                .withNetwork(Scenario.ofCircuit("ieee123").feeder().network());
        Conditions.Builder builder = Conditions.builder(feeder);
        IntStream.range(0, feeder.network().loads().size())
                .forEach(k ->
                        builder.load(k, 0.4 * feeder.network().loads().get(k).kw()));
        IntStream.range(0, feeder.devices().size())
                .forEach(d -> builder.available(d, 0.6 * frozen.noon().availableKw(d)));
        Conditions conditions = builder.build();
        PowerFlow flow = new PowerFlow(feeder);
        Dispatch dispatch = new Dispatcher(flow)
                .solveWithControls(DispatchRequest.builder(feeder, conditions).build());
        assertThat(new ControlledFlow(flow)
                        .solve(conditions, dispatch.setpoints())
                        .flow()
                        .violations(1e-5))
                .isEmpty();
        double availableKw = IntStream.range(0, feeder.devices().size())
                .mapToDouble(conditions::availableKw)
                .sum();
        assertThat(dispatch.curtailedKw()).isLessThan(0.2 * availableKw);
    }

    /** Load alone overloads a transformer here, and under full sun the regulators buck and make it worse. */
    @Test
    void regulatorsNeverLeaveItWorseThanWithNoSun() throws IOException {
        Scenario fleet = Scenario.ofCircuit("ieee34").withRandomFleet(2 * 7919L);
        PowerFlow flow = new PowerFlow(fleet.feeder());
        double[] zeros = new double[fleet.feeder().devices().size()];
        FlowResult unlit = new ControlledFlow(flow)
                .solve(fleet.noon(), new Setpoints(zeros, zeros))
                .flow();
        Dispatch dispatch = new Dispatcher(flow)
                .solveWithControls(
                        DispatchRequest.builder(fleet.feeder(), fleet.noon()).build());
        assertThat(dispatch.status()).isEqualTo(Dispatch.Status.LIMITS_VIOLATED);
        assertThat(dispatch.violations().get(0).excessPu())
                .isLessThan(unlit.violations(0).get(0).excessPu() + 1e-6);
    }

    @ParameterizedTest
    @ValueSource(strings = {"european-lv", "ieee123", "ieee33"})
    void threePassReportsWhatThePowerFlowFinds(String name) {
        Scenario scenario = Scenario.load(name + "/feeder.yaml");
        PowerFlow flow = new PowerFlow(scenario.feeder());
        Dispatch dispatch = new ThreePass(flow).solve(scenario.noon());
        FlowResult check = flow.solve(scenario.noon(), dispatch.setpoints());
        assertThat(dispatch.passes()).isEqualTo(3);
        assertThat(dispatch.violations()).hasSameSizeAs(check.violations(1e-6));
        assertThat(dispatch.status())
                .isEqualTo(
                        dispatch.violations().isEmpty() ? Dispatch.Status.FEASIBLE : Dispatch.Status.LIMITS_VIOLATED);
        assertThat(dispatch.modelErrorPct()).isBetween(0.0, 1.0);
        assertThat(check.vMaxPu()).isLessThan(flow.solve(scenario.noon()).vMaxPu() - 0.02);
    }

    /** With one phase nothing is frozen, so where the cone is tight the method is exact. */
    @Test
    void threePassFindsTheOptimumOfABalancedFeeder() {
        Scenario scenario = Scenario.load("ieee33/feeder.yaml");
        assertThat(new ThreePass(new PowerFlow(scenario.feeder()))
                        .solve(scenario.noon())
                        .objectiveKw())
                .isCloseTo(2366.174, within(0.01));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6})
    void reachesTheBestKnownObjective(int row) throws IOException {
        String[] cells = Files.readAllLines(Prerequisites.shared("scenarios/best-known.csv"))
                .get(row)
                .split(",");
        Scenario scenario = Scenario.load(cells[0]);
        scenario = cells[0].startsWith("ieee123") ? withBus610Grounded(scenario) : scenario;
        Dispatcher dispatcher = new Dispatcher(scenario.feeder());
        FlowResult alone = dispatcher.powerFlow().solve(scenario.noon());
        assertThat(alone.lossKw()).isCloseTo(Double.parseDouble(cells[1]), within(0.005));
        assertThat(alone.vMaxPu()).isCloseTo(Double.parseDouble(cells[2]), within(1e-4));

        Dispatch dispatch = dispatcher.solve(scenario.noon());
        assertThat(dispatch.status()).isEqualTo(Dispatch.Status.OPTIMAL);
        assertThat(dispatch.objectiveKw()).isLessThan(1.001 * Double.parseDouble(cells[3]));
        assertThat(dispatch.modelErrorPct()).isLessThan(0.001);
        Optimality.assertSafe(scenario.feeder(), scenario.noon(), dispatch);
    }

    @ParameterizedTest
    @CsvSource({"european-lv, 6", "ieee123, 4", "ieee33, 20"})
    void randomFleetsMeetTheOptimalityConditions(String name, int fleets) {
        checkFleets(name, fleets);
    }

    @Tag("long")
    @ParameterizedTest
    @ValueSource(strings = {"european-lv", "ieee123", "ieee33"})
    void manyRandomFleetsMeetTheOptimalityConditions(String name) {
        checkFleets(name, 150);
    }

    private static void checkFleets(String name, int fleets) {
        Scenario base = Scenario.load(name + "/feeder.yaml");
        for (int seed = 0; seed < fleets; seed++) {
            Scenario fleet = base.withRandomFleet(seed * 7919L);
            Dispatcher dispatcher = new Dispatcher(fleet.feeder());
            Dispatch dispatch = dispatcher.solve(fleet.noon());
            assertThat(dispatch.status()).as("seed %d", seed).isEqualTo(Dispatch.Status.OPTIMAL);
            assertThat(dispatch.modelErrorPct()).isLessThan(0.001);
            Optimality.assertSafe(fleet.feeder(), fleet.noon(), dispatch);

            // The gap is of first order, so it shows a stationary point only when that is found very precisely.
            Dispatch precise = dispatcher.solve(DispatchRequest.builder(fleet.feeder(), fleet.noon())
                    .tolerance(1e-8)
                    .build());
            assertThat(Optimality.gapKw(fleet.feeder(), fleet.noon(), precise))
                    .as("seed %d", seed)
                    .isLessThan(1e-3 * precise.objectiveKw());
            assertThat(dispatch.objectiveKw()).as("seed %d", seed).isLessThan(1.0002 * precise.objectiveKw());
        }
    }

    @Tag("long")
    @Test
    void theLargestFleetIsSolved() {
        Scenario scenario = Scenario.load("ieee8500/feeder.yaml");
        Dispatch dispatch = new Dispatcher(scenario.feeder()).solve(scenario.noon());
        assertThat(dispatch.status()).isEqualTo(Dispatch.Status.OPTIMAL);
        Optimality.assertSafe(scenario.feeder(), scenario.noon(), dispatch);
    }
}
