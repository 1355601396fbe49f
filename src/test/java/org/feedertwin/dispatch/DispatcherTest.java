package org.feedertwin.dispatch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.feedertwin.conic.ConeSolver;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.Violation;
import org.feedertwin.flow.VoltagePoint;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Network;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.testing.Feeders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DispatcherTest {
    private static Feeder withEndDevice(Network network, Device device, double minPu, double maxPu) {
        return Feeder.of("test", network, List.of(device))
                .withRules(Feeder.Rules.DEFAULT.withVoltage(VoltageLimits.of(minPu, maxPu)));
    }

    private static Dispatcher in(Dispatcher.Form form, Feeder feeder) {
        return new Dispatcher(new PowerFlow(feeder), new Dispatcher.Options(form, new ConeSolver()::solve));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8, 16, 25})
    void bothFormsMeetTheOptimalityConditionsOnRadialAndMeshedStreets(int seed) {
        Feeder street = Feeders.street(seed, 30, seed % 3);
        Feeder feeder = street.withDevices(
                street.devices().stream().filter(Device::isPv).toList());
        Conditions noon = Feeders.sun(feeder, 0.97);
        for (Dispatcher.Form form : List.of(Dispatcher.Form.DENSE, Dispatcher.Form.SPARSE)) {
            Dispatch dispatch = in(form, feeder)
                    .solve(DispatchRequest.builder(feeder, noon).tolerance(1e-8).build());
            assertThat(dispatch.status()).isEqualTo(Dispatch.Status.OPTIMAL);
            Optimality.assertSafe(feeder, noon, dispatch);
            assertThat(Optimality.gapKw(feeder, noon, dispatch)).isLessThan(1e-3 * dispatch.objectiveKw());
        }
    }

    /** With only resistance, p = v (v - e) / r at the limit. */
    @Test
    void curtailsToTheClosedForm() {
        Feeder feeder = withEndDevice(
                Feeders.twoBuses(new Complex(2, 0), 0, 1e4, 0, 0),
                Device.pv("pv", Connection.grounded("end", 1), 6000, 0),
                0.9,
                1.05);
        Dispatch dispatch = new Dispatcher(feeder).solve(Feeders.sun(feeder, 1));
        assertThat(dispatch.setpoints().pKw(0)).isCloseTo(1.05 * 0.05 * 11 * 11 * 1000 / 2, within(0.1));
        assertThat(dispatch.causes()).containsExactly(Optional.of("overvoltage at end.a"));
    }

    /** The cable charges with 60 A of its 100, so its two ends differ and either can bind. */
    @ParameterizedTest
    @CsvSource({"DENSE, 0, 0", "DENSE, 1100, 1", "SPARSE, 0, 0", "SPARSE, 1100, 1"})
    void aRatingHoldsAtBothEndsOfACable(Dispatcher.Form form, double loadKvar, int bindingEnd) {
        Network network = Feeders.twoBuses(new Complex(0.5, 0.3), 60 / 6351.0, 100, 0, loadKvar);
        Feeder feeder = withEndDevice(network, Device.pv("pv", Connection.grounded("end", 1), 3000, 0), 0.9, 1.1);
        Dispatch dispatch = in(form, feeder).solve(Feeders.sun(feeder, 1));
        List<Complex> amps = dispatch.flow().currents(network.elements().get(0));
        assertThat(dispatch.status()).isEqualTo(Dispatch.Status.OPTIMAL);
        assertThat(amps.get(bindingEnd).abs()).isCloseTo(100, within(1e-3));
        assertThat(amps.get(1 - bindingEnd).abs()).isLessThan(90);
    }

    @Test
    void anImpossibleCaseGivesTheLeastViolationAndItsPlace() {
        Network network = Feeders.twoBuses(new Complex(2, 3), 0, 1e4, 6000, 2000);
        Feeder feeder = withEndDevice(network, Device.svc("svc", Connection.grounded("end", 1), 500), 0.95, 1.05);
        Dispatch dispatch = new Dispatcher(feeder).solve(Conditions.stated(feeder));
        double v = dispatch.flow().vMinPu();
        assertThat(dispatch.status()).isEqualTo(Dispatch.Status.LIMITS_VIOLATED);
        assertThat(dispatch.violations()).extracting(Violation::describe).containsExactly("undervoltage at end.a");
        assertThat(dispatch.setpoints().qKvar(0))
                .isCloseTo(500 * v * v, within(0.01))
                .isLessThanOrEqualTo(500 * v * v);
    }

    @Test
    void aLimitThatCannotBeHeldRelaxesNoOther() {
        Feeder street = Feeders.street(3, 30, 0);
        VoltageLimits limits =
                new VoltageLimits(new VoltageLimits.Band(0.94, 1.06), Map.of("b29", new VoltageLimits.Band(0.9, 0.91)));
        Feeder feeder = street.withRules(street.rules().withVoltage(limits));
        Dispatch dispatch = new Dispatcher(feeder).solve(Feeders.sun(feeder, 0.95));
        assertThat(dispatch.status()).isEqualTo(Dispatch.Status.LIMITS_VIOLATED);
        assertThat(dispatch.violations())
                .isNotEmpty()
                .allMatch(violation -> violation.where().startsWith("b29."));
    }

    @Test
    void startsFromLessSunWhenAllOfItHasNoPowerFlow() {
        Feeder feeder = withEndDevice(
                Feeders.twoBuses(new Complex(1, 8), 0, 1e4, 0, 0),
                Device.pv("pv", Connection.grounded("end", 1), 30_000, 0),
                0.95,
                1.05);
        Conditions noon = Feeders.sun(feeder, 1);
        assertThat(new PowerFlow(feeder).solve(noon).converged()).isFalse();
        Dispatch dispatch = new Dispatcher(feeder).solve(noon);
        assertThat(dispatch.status()).isEqualTo(Dispatch.Status.OPTIMAL);
        assertThat(dispatch.flow().vMinPu()).isCloseTo(0.95, within(1e-5));
    }

    @Test
    void saysSoWhenNoPowerFlowConverges() {
        Feeder feeder = withEndDevice(
                Feeders.twoBuses(new Complex(2, 3), 0, 1e4, 50_000, 0),
                Device.svc("svc", Connection.grounded("end", 1), 10),
                0.9,
                1.1);
        assertThat(new Dispatcher(feeder).solve(Conditions.stated(feeder)).status())
                .isEqualTo(Dispatch.Status.DIVERGED);
    }

    @Test
    void sleepingInvertersGiveNoReactivePower() {
        Feeder feeder = Feeders.street(2, 30, 0);
        Dispatch dispatch = new Dispatcher(feeder).solve(Feeders.sun(feeder, 0.04));
        for (int d = 0; d < feeder.devices().size() - 1; d++) {
            assertThat(dispatch.setpoints().qKvar(d)).isZero();
        }
        assertThat(dispatch.curtailedKw()).isZero();
    }

    @Test
    void keepsMarginsAndPlansAroundAPinnedDevice() {
        Feeder feeder = Feeders.street(1, 40, 0);
        int last = feeder.devices().size() - 2;
        Margins margins = new Margins() {
            @Override
            public double upperPu(VoltagePoint point) {
                return 0.01;
            }
        };
        Dispatch dispatch = new Dispatcher(feeder)
                .solve(DispatchRequest.builder(feeder, Feeders.sun(feeder, 0.9))
                        .margins(margins)
                        .pin(last, 7.2, 1)
                        .build());
        assertThat(dispatch.flow().vMaxPu()).isCloseTo(1.05, within(1e-5));
        assertThat(List.of(dispatch.setpoints().pKw(last), dispatch.setpoints().qKvar(last)))
                .containsExactly(7.2, 1.0);
    }

    @Test
    void equalSharesLowerTheLargestLossOfAnyInverter() {
        Feeder feeder = Feeders.street(1, 60, 0);
        Conditions noon = Feeders.sun(feeder, 0.95);
        Dispatcher dispatcher = new Dispatcher(feeder);
        Dispatch efficient = dispatcher.solve(noon);
        Dispatch equal = dispatcher.solve(DispatchRequest.builder(feeder, noon)
                .fairness(Feeder.Fairness.EQUAL_SHARE)
                .build());
        Function<Dispatch, double[]> keptKw =
                dispatch -> IntStream.range(0, feeder.devices().size() - 1)
                        .mapToDouble(dispatch.setpoints()::pKw)
                        .sorted()
                        .toArray();
        Optimality.assertSafe(feeder, noon, equal);
        assertThat(keptKw.apply(equal)[0]).isGreaterThan(keptKw.apply(efficient)[0] + 2);
        assertThat(keptKw.apply(equal)[8]).isCloseTo(keptKw.apply(equal)[0], within(1e-3));
        assertThat(equal.objectiveKw()).isGreaterThan(efficient.objectiveKw());
    }

    @Test
    void theSameRequestGivesTheSameSetpointsWhateverCameBefore() {
        Feeder feeder = Feeders.street(4, 30, 1);
        Dispatcher used = new Dispatcher(feeder);
        used.solve(Feeders.sun(feeder, 0.7));
        assertThat(used.solve(Feeders.sun(feeder, 1)).setpoints())
                .isEqualTo(new Dispatcher(feeder).solve(Feeders.sun(feeder, 1)).setpoints());
    }

    @Test
    void threePassRefusesALoopByName() {
        assertThatThrownBy(() -> new ThreePass(new PowerFlow(Feeders.street(1, 20, 1))))
                .hasMessageContaining("line.b")
                .hasMessageContaining("closes a loop");
    }
}
