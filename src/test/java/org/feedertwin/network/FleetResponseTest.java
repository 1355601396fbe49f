package org.feedertwin.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.feedertwin.testing.Feeders;
import org.junit.jupiter.api.Test;

class FleetResponseTest {

    private static final Connection HOME = Connection.grounded("end", 1);
    private static final Feeder SITE = Feeder.of(
            "site",
            Feeders.twoBuses(new Complex(1, 1), 0, 100, 2, 0),
            List.of(
                    Device.pv("east", HOME, 6, 3).atSite("end"),
                    Device.pv("west", HOME, 3, 1).atSite("end"),
                    Device.svc("svc", HOME, 10)));

    private static Setpoints under(DeviceSettings settings, double sun, double voltagePu, double sensorError) {
        return new FleetResponse(SITE)
                .under(d -> settings, Feeders.sun(SITE, sun), d -> sensorError)
                .at(new double[] {voltagePu, voltagePu, voltagePu});
    }

    @Test
    void theDevicesOfASiteShareItsExportLimitAndServeItsLoad() {
        Setpoints output = under(DeviceSettings.FREE.withExportLimit(1.0), 1, 1, 0);

        assertThat(output.pKw(0)).isCloseTo(2, within(1e-12));
        assertThat(output.pKw(1)).isCloseTo(1, within(1e-12));
    }

    @Test
    void theLowestLimitHoldsAndCurvesUseTheDevicesOwnSensor() {
        DeviceSettings settings = DeviceSettings.FREE.withLimit(4.0).withCurves(Curve.of(1.05, 6, 1.07, 0), null);

        assertThat(under(settings, 1, 1.0, 0).pKw(0)).isEqualTo(4);
        assertThat(under(settings, 1, 1.0, 0.06).pKw(0)).isCloseTo(3, within(1e-9));
        assertThat(under(settings, 1, 1.08, 0).pKw(0)).isZero();
    }

    @Test
    void reactivePowerHasPrioritySleepsWithoutSunAndFollowsTheVoltageOnAnSvc() {
        DeviceSettings absorbing = DeviceSettings.fixed(null, -50);

        assertThat(under(absorbing, 1, 0.9, 0).pKw(0)).isCloseTo(Math.sqrt(27), within(1e-12));
        assertThat(under(absorbing, 0.04, 0.9, 0).qKvar(0)).isZero();
        assertThat(under(absorbing, 0, 0.9, 0).qKvar(2)).isCloseTo(-8.1, within(1e-12));
    }
}
