package org.feedertwin.twin;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.Sensitivity;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.twin.forecast.Consumption;
import org.feedertwin.twin.forecast.DemandMemory;
import org.feedertwin.twin.forecast.DemandModel;
import org.feedertwin.twin.forecast.SunMemory;
import org.feedertwin.twin.forecast.SunModel;
import org.feedertwin.twin.forecast.SunOutlook;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Sample;
import org.feedertwin.twin.intake.Telemetry;
import org.feedertwin.twin.plan.PlannerSettings;
import org.junit.jupiter.api.Test;

/** The forecasts against what then came, on half-hour means of weeks that they were not fitted to. */
class ForecastCoverageTest {

    private static double mean(Recording.Interval interval, ToDoubleFunction<Conditions> quantity) {
        return interval.steps().stream().mapToDouble(quantity).average().orElseThrow();
    }

    @Test
    void theSunPassesItsUpperQuantilesAboutAsOftenAsTheySay() throws IOException {
        var weeks = new MeasuredWeeks();
        List<Device> devices = weeks.feeder.devices();
        var model = new SunModel(weeks.feeder);
        int[] passed = new int[SunOutlook.QUANTILES];
        int count = 0;
        for (int week : new int[] {0, 1, 3, 6}) {
            SunMemory memory = SunMemory.EMPTY;
            for (Recording.Interval interval : weeks.week(week)) {
                SunOutlook outlook = model.forecast(memory, interval.start());
                List<SunModel.Sighting> seen = IntStream.range(0, devices.size())
                        .mapToObj(d -> new SunModel.Sighting(
                                mean(interval, step -> step.availableKw(d)), true, Double.POSITIVE_INFINITY))
                        .toList();
                for (int d = 0; d < devices.size(); d++) {
                    if (outlook.expectedKw(d) > 0.2 * devices.get(d).kva()) {
                        count++;
                        for (int k = 0; k < passed.length; k++) {
                            passed[k] += seen.get(d).kw() > outlook.kw(d, k) ? 1 : 0;
                        }
                    }
                }
                memory = model.learn(memory, interval.start(), seen, true).memory();
            }
        }
        double all = count;
        double[] shares = IntStream.of(passed).mapToDouble(times -> times / all).toArray();
        System.out.println(
                "The sun passed its 10, 30, 50, 70, 90 and 99 % quantiles in these shares: " + Arrays.toString(shares));

        assertThat(shares[4]).as("past the 90 % quantile").isBetween(0.07, 0.13);
        assertThat(shares[5]).as("past the 99 % quantile").isBetween(0.004, 0.02);
    }

    @Test
    void theVoltageStaysWithinItsAllowanceInNinetyNineIntervalsOfAHundred() {
        Trial.Setting winter = Trial.WINTER.setting();
        Feeder feeder = winter.feeder();
        var meters = new Meters(feeder);
        var model = new DemandModel(feeder, meters);
        var network = new PowerFlow(feeder);
        FlowResult flow = network.solve(winter.intervals().get(0).conditions());
        Sensitivity.Gradient gradient = flow.sensitivity()
                .of(Collections.min(network.voltagePoints(), Comparator.comparingDouble(flow::voltagePu)));
        DemandMemory memory = DemandMemory.EMPTY;
        int passed = 0;
        for (Recording.Interval interval : winter.intervals()) {
            Consumption forecast = model.forecast(memory, interval.start());
            Map<String, Sample> samples = new HashMap<>();
            double risePu = 0;
            double variance = 0;
            double commonPu = 0;
            for (Meter meter : meters.uncontrolled()) {
                Consumption.Draw draw = forecast.draws().get(meter.index());
                double perKw = gradient.perLoadKw(meter.index());
                risePu += perKw * (interval.conditions().loadKw(meter.index()) - draw.kw());
                variance += Math.pow(
                        perKw * PlannerSettings.DEFAULT.loadTail() * (perKw > 0 ? draw.riseKw() : draw.fallKw()), 2);
                commonPu += perKw * draw.kw() * forecast.commonFall();
                samples.put(meter.key(), new Sample(interval.conditions().loadKw(meter.index()), null, null, null));
            }
            passed += risePu > 2.33 * Math.sqrt(variance + commonPu * commonPu) ? 1 : 0;
            memory = model.learn(memory, new Telemetry(interval.start(), samples), true)
                    .memory();
        }
        System.out.println("The loads raised the voltage past its 99 % quantile in " + passed + " of "
                + winter.intervals().size() + " intervals");

        assertThat(passed).isLessThanOrEqualTo(winter.intervals().size() / 50);
    }
}
