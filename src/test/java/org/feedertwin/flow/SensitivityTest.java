package org.feedertwin.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Load;
import org.feedertwin.network.Setpoints;
import org.feedertwin.testing.Feeders;
import org.junit.jupiter.api.Test;

/** Every derivative against central differences of the power flow. */
class SensitivityTest {
    private static final double STEP = 0.05;

    private final Feeder feeder = Feeders.street(7, 24, 1);
    private final PowerFlow flow = new PowerFlow(feeder);
    private final Conditions noon = Feeders.sun(feeder, 0.9);
    private final Sensitivity sensitivity = flow.solve(noon).sensitivity();
    private final int[] controls =
            IntStream.range(0, 2 * feeder.devices().size()).toArray();

    private FlowResult moved(int control, double step) {
        double[] p = IntStream.range(0, controls.length / 2)
                .mapToDouble(noon::availableKw)
                .toArray();
        double[] q = new double[p.length];
        (control % 2 == 0 ? p : q)[control / 2] += step;
        return flow.solve(noon, new Setpoints(p, q));
    }

    private double slope(int control, ToDoubleFunction<FlowResult> value) {
        return (value.applyAsDouble(moved(control, STEP)) - value.applyAsDouble(moved(control, -STEP))) / (2 * STEP);
    }

    @Test
    void lossesAndVoltagesByEachControl() {
        for (int control : controls) {
            assertThat(sensitivity.ofLoss().perControl(control))
                    .isCloseTo(slope(control, FlowResult::lossKw), within(1e-6));
            Sensitivity.Response response = sensitivity
                    .change()
                    .device(control / 2, 1 - control % 2, control % 2)
                    .response();
            for (int k = control % 5; k < flow.voltagePoints().size(); k += 5) {
                VoltagePoint point = flow.voltagePoints().get(k);
                double expected = slope(control, result -> result.voltagePu(point));
                assertThat(sensitivity.of(point).perControl(control)).isCloseTo(expected, within(1e-8));
                assertThat(response.sizeChange(point)).isCloseTo(expected, within(1e-8));
            }
        }
    }

    @Test
    void aMetersVoltageByLoadAndSource() {
        Load load = feeder.network().loads().get(3);
        Sensitivity.Gradient gradient = sensitivity.ofPairVolts(load.connection());
        ToDoubleFunction<Conditions.Builder> volts = changed ->
                flow.solve(changed.build()).pairVolts(load.connection()).get(0);
        double byKvar = volts.applyAsDouble(noon.toBuilder().load(3, load.kw(), load.kvar() + STEP))
                - volts.applyAsDouble(noon.toBuilder().load(3, load.kw(), load.kvar() - STEP));
        double bySource = volts.applyAsDouble(noon.toBuilder().sourceScale(1.001))
                - volts.applyAsDouble(noon.toBuilder().sourceScale(0.999));
        assertThat(gradient.perLoadKvar(3)).isCloseTo(byKvar / (2 * STEP), within(1e-5));
        assertThat(gradient.perSourceScale()).isCloseTo(bySource / 0.002, within(1e-3));
    }

    @Test
    void slopesFromTheControlsResponseAreThoseOfTheAdjoint() {
        ControlResponse response = sensitivity.toControls(controls);
        for (VoltagePoint point : flow.voltagePoints()) {
            var term = new Sensitivity.Term(point, new Complex(0.6, -0.8));
            Sensitivity.Gradient gradient = sensitivity.of(List.of(term));
            assertThat(response.slopes(term))
                    .containsExactly(
                            Arrays.stream(controls)
                                    .mapToDouble(gradient::perControl)
                                    .toArray(),
                            within(1e-12));
        }
    }

    @Test
    void curvatureIsTheSlopeOfTheGradient() {
        VoltagePoint far = flow.voltagePoints().get(flow.voltagePoints().size() - 1);
        List<Sensitivity.Term> terms = List.of(new Sensitivity.Term(far, new Complex(300, -200)));
        double[][] curvature = sensitivity.toControls(controls).curvature(terms);
        for (int control : controls) {
            int other = (5 * control + 3) % controls.length;
            for (int row : new int[] {control, other}) {
                double expected = slope(control, result -> {
                    Sensitivity there = result.sensitivity();
                    return there.ofLoss().perControl(row) + there.of(terms).perControl(row);
                });
                assertThat(curvature[control][row]).isCloseTo(expected, within(1e-7));
            }
        }
    }
}
