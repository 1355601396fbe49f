package org.feedertwin.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.feedertwin.network.Bus;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Line;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.network.Node;
import org.feedertwin.network.Terminal;
import org.feedertwin.network.VoltageResponse;
import org.feedertwin.testing.Feeders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PowerFlowTest {
    private static FlowResult solve(Network network) {
        Feeder feeder = Feeder.of("test", network, List.of());
        return new PowerFlow(feeder).solve(Conditions.stated(feeder));
    }

    private static Network network(List<String> buses, List<Element> elements, Load... loads) {
        return new Network(
                buses.stream().map(name -> new Bus(name, 230)).toList(),
                List.of(Feeders.threePhaseSource(buses.get(0), 230, Complex.ZERO)),
                elements,
                List.of(loads),
                List.of(),
                List.of(),
                false);
    }

    /** The larger root of v^4 + (2 (r p + x q) - e^2) v^2 + |z s|^2 = 0. The last load is 99.9 % of the most possible. */
    @ParameterizedTest
    @ValueSource(doubles = {-9000, 0, 2000, 8000, 10_791})
    void twoBusesMatchTheClosedForm(double kw) {
        FlowResult result = solve(Feeders.twoBuses(new Complex(2, 3), 0, 1000, kw, 0));
        double watts = kw * 1000;
        double half = 11_000.0 * 11_000 / 2 - 2 * watts;
        double squared = half + Math.sqrt(half * half - 13 * watts * watts);
        assertThat(result.vMinPu()).isCloseTo(Math.sqrt(squared) / 11_000, within(1e-8));
        assertThat(result.lossKw()).isCloseTo(2 * watts * watts / squared / 1000, within(1e-4));
        assertThat(result.sourceKw()).isCloseTo(kw + result.lossKw(), within(1e-4));
    }

    @Test
    void aLoadBeyondCollapseDivergesAndGivesNoFigures() {
        FlowResult result = solve(Feeders.twoBuses(new Complex(2, 3), 0, 1000, 10_900, 0));
        assertThat(result.converged()).isFalse();
        assertThatThrownBy(result::lossKw).hasMessageContaining("diverged");
        assertThatThrownBy(() -> result.violations(0)).hasMessageContaining("diverged");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6})
    void elementsAbsorbTheLossesAndReductionChangesNothing(int seed) {
        Feeder feeder = Feeders.street(seed, 40, seed % 3);
        Conditions noon = Feeders.sun(feeder, 0.9);
        FlowResult reduced = new PowerFlow(feeder).solve(noon);
        FlowResult whole = PowerFlow.unreduced(feeder).solve(noon);
        for (Node node : reduced.powerFlow().nodes()) {
            assertThat(reduced.volts(node).minus(whole.volts(node)).abs()).isLessThan(1e-7);
        }
        double absorbedKw = 0;
        for (Element element : feeder.network().elements()) {
            for (int k = 0; k < 6; k++) {
                Complex volts =
                        reduced.volts(new Node(element.terminals().get(k / 3).bus(), k % 3 + 1));
                absorbedKw += volts.times(reduced.currents(element).get(k).conjugate())
                                .re()
                        / 1000;
            }
        }
        double loadKw = feeder.network().loads().stream().mapToDouble(Load::kw).sum();
        assertThat(reduced.lossKw()).isCloseTo(absorbedKw, within(1e-7));
        assertThat(reduced.sourceKw() + 7.2 * (feeder.devices().size() - 1))
                .isCloseTo(loadKw + absorbedKw, within(1e-6));
    }

    @Test
    void anOpenSwitchIsolatesWhatIsBehindItAndClosingRestoresIt() {
        Line far = Feeders.line("b", "c", new Complex(0.1, 0.1));
        Load load = Load.constantPower("home", Connection.grounded("c", 2), 230, 5, 0);
        Network closed =
                network(List.of("a", "b", "c"), List.of(Feeders.line("a", "b", new Complex(0.1, 0.1)), far), load);
        FlowResult open = solve(closed.with(far.switched(false)));
        assertThat(open.powerFlow().isolatedBuses()).containsExactly("c");
        assertThat(open.loadKw(0)).isZero();
        assertThat(open.violations(0)).isEmpty();

        PowerFlow restored = open.powerFlow().withNetwork(closed);
        FlowResult again = restored.solve(Conditions.stated(restored.feeder()), null, open);
        assertThat(again.vMinPu()).isEqualTo(solve(closed).vMinPu()).isLessThan(0.99);
    }

    @Test
    void limitsHoldToTheNeutralWhereThereIsOne() {
        Line fourWire = new Line(
                "l",
                Terminal.of("a", 1, 2, 3, 0),
                Terminal.of("b", 1, 2, 3, 4),
                ComplexMatrix.diagonal(4, new Complex(0.5, 0)),
                ComplexMatrix.zero(4),
                Double.POSITIVE_INFINITY,
                0);
        Connection home = new Connection("b", List.of(new Connection.Pair(1, 4)));
        FlowResult result =
                solve(network(List.of("a", "b"), List.of(fourWire), Load.constantPower("home", home, 230, 2.2, 0)));
        assertThat(result.powerFlow().voltagePoints())
                .extracting(VoltagePoint::name)
                .containsExactly("b.a", "b.b", "b.c");
        // 10 A through phase and neutral drop 10 V.
        assertThat(result.vMinPu()).isCloseTo(220.0 / 230, within(1e-8));
    }

    @Test
    void aLoadOnAPhaseThatItsBusLacksDrawsNothing() {
        Line single = new Line(
                "l",
                Terminal.of("a", 1),
                Terminal.of("b", 1),
                ComplexMatrix.diagonal(1, Complex.ONE),
                ComplexMatrix.zero(1),
                50,
                0);
        Connection across = new Connection("b", List.of(new Connection.Pair(1, 2)));
        FlowResult result = solve(network(
                List.of("a", "b"),
                List.of(single),
                Load.constantPower("wye", Connection.grounded("b", 3), 230, 1, 0),
                Load.constantPower("delta", across, 400, 1, 0)));
        assertThat(result.sourceKw()).isCloseTo(0, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource({"1e9, true", "100, false"})
    void aGeneratorHoldsItsVoltageUpToItsReactiveLimit(double maxKvar, boolean holds) {
        Network plain = Feeders.twoBuses(new Complex(2, 3), 0, 1000, 3000, 0);
        double volts = plain.buses().get(0).baseVolts();
        Generator generator = new Generator(
                "g",
                Connection.grounded("end", 1),
                volts,
                0,
                0,
                VoltageResponse.CONSTANT_POWER,
                new Generator.Hold(volts, -maxKvar, maxKvar));
        FlowResult result = solve(new Network(
                plain.buses(), plain.sources(), plain.elements(), plain.loads(), List.of(generator), List.of(), true));
        FlowResult same = solve(Feeders.twoBuses(new Complex(2, 3), 0, 1000, 3000, -result.generatorKvar(0)));
        assertThat(result.vMinPu()).isCloseTo(same.vMinPu(), within(1e-8));
        assertThat(holds ? result.vMinPu() : result.generatorKvar(0)).isCloseTo(holds ? 1 : maxKvar, within(1e-8));
    }
}
