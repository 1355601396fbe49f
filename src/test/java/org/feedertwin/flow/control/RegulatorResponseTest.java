package org.feedertwin.flow.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.VoltagePoint;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Control;
import org.feedertwin.network.Device;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Network;
import org.feedertwin.network.RegulatorControl;
import org.feedertwin.network.Setpoints;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.network.TapChanger;
import org.feedertwin.network.Transformer;
import org.feedertwin.testing.Prerequisites;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RegulatorResponseTest {
    private static Feeder ieee34() {
        Feeder bare = FeederLoader.load(Prerequisites.shared("opendss/ieee34/ieee34Mod1.dss"))
                .feeder();
        return bare.withDevices(List.of(Device.pv("pv", Connection.grounded("848", 1, 2, 3), 500, 500)));
    }

    /** With taps so fine and bands so narrow that the relays themselves hold their targets. */
    private static Feeder fine(Feeder feeder, double moreVolts) {
        Network network = feeder.network();
        List<Element> elements = network.elements().stream()
                .map(element ->
                        element instanceof Transformer unit && unit.tapChanger().regulator() != null
                                ? new Transformer(
                                        unit.name(),
                                        unit.windings(),
                                        unit.reactancesPu(),
                                        unit.magnetisingPu(),
                                        unit.groundingSiemens(),
                                        unit.groundLinks(),
                                        new TapChanger(
                                                unit.tapChanger().winding(),
                                                0.8,
                                                1.2,
                                                4_000_000,
                                                unit.tapChanger().regulator()))
                                : element)
                .toList();
        List<Control> controls = network.controls().stream()
                .map(RegulatorControl.class::cast)
                .<Control>map(own -> new RegulatorControl(
                        own.name(),
                        own.transformer(),
                        own.sensing(),
                        new RegulatorControl.Target(
                                own.forward().volts() + moreVolts,
                                1e-4,
                                own.forward().compensatorVolts(),
                                0),
                        null,
                        own.limitVolts(),
                        new RegulatorControl.Timing(15, 2, false, 1_000_000)))
                .toList();
        return feeder.withNetwork(new Network(
                network.buses(), network.sources(), elements, network.loads(), network.generators(), controls, false));
    }

    private static FlowResult settled(Feeder feeder, double kw, double kvar) {
        return new ControlledFlow(new PowerFlow(feeder))
                .solve(Conditions.stated(feeder), new Setpoints(new double[] {kw}, new double[] {kvar}))
                .flow();
    }

    @ParameterizedTest
    @ValueSource(strings = {"814r.a", "830.b", "890.c"})
    void itsGradientsAreThoseOfRelaysThatHoldTheirTargets(String where) {
        Feeder feeder = fine(ieee34(), 0);
        FlowResult at = settled(feeder, 300, 0);
        VoltagePoint point = at.powerFlow().voltagePoints().stream()
                .filter(each -> each.name().equals(where))
                .findFirst()
                .orElseThrow();

        RegulatorResponse.Regulated found = new RegulatorResponse(
                        at.sensitivity(), feeder.network().controls())
                .of(at.sensitivity().of(point));

        assertThat(found.gradient().perDeviceKw(0))
                .isCloseTo(
                        (settled(feeder, 320, 0).voltagePu(point)
                                        - settled(feeder, 280, 0).voltagePu(point))
                                / 40,
                        within(1e-7));
        assertThat(found.gradient().perDeviceKvar(0))
                .isCloseTo(
                        (settled(feeder, 300, 20).voltagePu(point)
                                        - settled(feeder, 300, -20).voltagePu(point))
                                / 40,
                        within(1e-7));
        assertThat(found.perTarget().stream().mapToDouble(Double::doubleValue).sum())
                .isCloseTo(
                        settled(fine(ieee34(), 0.5), 300, 0).voltagePu(point)
                                - settled(fine(ieee34(), -0.5), 300, 0).voltagePu(point),
                        within(2e-5));
    }

    @Test
    void realTapsRestWithinTheBandThatItStates() {
        Feeder feeder = ieee34();
        FlowResult at = settled(feeder, 300, 0);
        FlowResult onTarget = settled(fine(feeder, 0), 300, 0);
        var response = new RegulatorResponse(at.sensitivity(), feeder.network().controls());

        assertThat(at.powerFlow().voltagePoints()).allSatisfy(point -> {
            RegulatorResponse.Regulated found = response.of(at.sensitivity().of(point));
            assertThat(at.voltagePu(point) + found.onTarget()).isCloseTo(onTarget.voltagePu(point), within(3e-4));
            assertThat(Math.abs(found.onTarget())).isLessThanOrEqualTo(found.band());
        });
    }

    @Test
    void aRegulatorAtItsLastTapCannotRestAnyHigher() {
        Feeder feeder = ieee34();
        Network network = feeder.network();
        Map<String, Integer> highest = Map.of("reg1a", 16);
        int checked = 0;
        for (double kw = -600; kw <= 300; kw += 20) {
            FlowResult at = new PowerFlow(
                            feeder.withNetwork(new SwitchingState(Map.of(), highest, Map.of()).applyTo(network)))
                    .solve(Conditions.stated(feeder), new Setpoints(new double[] {kw}, new double[] {0}));
            VoltagePoint point = at.powerFlow().voltagePoints().stream()
                    .filter(each -> each.name().equals("814r.a"))
                    .findFirst()
                    .orElseThrow();
            RegulatorResponse.Regulated found = new RegulatorResponse(
                            at.sensitivity(), network.controls().subList(0, 1))
                    .of(at.sensitivity().of(point));

            assertThat(found.onTarget() + found.band()).isLessThanOrEqualTo(1e-9);
            checked += found.band() > 0 && found.onTarget() + found.band() > -1e-9 ? 1 : 0;
        }
        assertThat(checked).as("loads at which it is inside its band").isPositive();
    }
}
