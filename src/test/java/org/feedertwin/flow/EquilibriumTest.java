package org.feedertwin.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.feedertwin.network.Conditions;
import org.feedertwin.network.Curve;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceResponse;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.FleetResponse;
import org.feedertwin.network.Setpoints;
import org.feedertwin.testing.Feeders;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EquilibriumTest {

    private static DeviceSettings steep(Device device) {
        return DeviceSettings.FREE.withCurves(
                Curve.of(1.05, device.kva(), 1.06, 0),
                Curve.of(0.92, device.kvar(), 0.98, 0, 1.03, 0, 1.05, -device.kvar()));
    }

    private static DeviceResponse response(Feeder feeder, Conditions conditions) {
        return new FleetResponse(feeder).under(d -> steep(feeder.devices().get(d)), conditions, d -> 0.001 * (d % 3));
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8})
    void devicesRestOnTheirCurvesAtTheVoltagesOfAPlainPowerFlow(long seed) {
        Feeder feeder = Feeders.street(seed, 12, 0);
        var network = new PowerFlow(feeder);
        Conditions noon = Feeders.sun(feeder, 0.95);

        Equilibrium rest = Equilibrium.solve(network, noon, response(feeder, noon), null);

        Setpoints wanted =
                response(feeder, noon).at(network.solve(noon, rest.output()).deviceVoltagesPu());
        assertThat(rest.settled()).isTrue();
        for (int d = 0; d < wanted.size(); d++) {
            assertThat(rest.output().pKw(d)).isCloseTo(wanted.pKw(d), within(1e-4));
            assertThat(rest.output().qKvar(d)).isCloseTo(wanted.qKvar(d), within(1e-4));
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void derivativesCountTheDevicesAnswer(long seed) {
        Feeder feeder = Feeders.street(seed, 12, 0);
        var network = new PowerFlow(feeder);
        Conditions noon = Feeders.sun(feeder, 0.8);
        Conditions raised = noon.toBuilder().sourceScale(1 + 1e-5).build();
        Equilibrium rest = Equilibrium.solve(network, noon, response(feeder, noon), null);
        FlowResult moved = Equilibrium.solve(network, raised, response(feeder, raised), rest.flow())
                .flow();

        Sensitivity closedLoop = rest.sensitivity();

        for (VoltagePoint point : network.voltagePoints()) {
            double difference = (moved.voltagePu(point) - rest.flow().voltagePu(point)) / 1e-5;
            assertThat(closedLoop.of(point).perSourceScale()).isCloseTo(difference, within(5e-3));
        }
        assertThat(network.voltagePoints())
                .anyMatch(point -> closedLoop.of(point).perSourceScale() < 0.8);
    }
}
