package org.feedertwin.dispatch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.network.Battery;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Lever;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StorageScheduleTest {
    private static final Battery BATTERY = new Battery(50, 0, 100, 0.81, 10);

    private static StoragePrices prices(DoubleUnaryOperator atShare) {
        return new StoragePrices(new double[][] {
            DoubleStream.of(StoragePrices.SHARES).map(atShare).toArray()
        });
    }

    @Test
    void itMakesRoomBeforeNoonAndNeverWastesPowerByChargingAndDischargingAtOnce() {
        // At noon each kW that it takes saves three, which would pay for burning power in its own losses.
        List<StoragePrices> day = List.of(
                prices(share -> 0.1 * share),
                prices(share -> 0.1 * share),
                prices(share -> 3 + 0.1 * share),
                prices(share -> 3 + 0.1 * share),
                prices(share -> 3 + 0.1 * share));

        double[] kw = new StorageSchedule(BATTERY, 0, 100, day, 1).powersKw();

        assertThat(kw).containsExactly(new double[] {40.5, 40.5, -100 / 3.0, -100 / 3.0, -100 / 3.0}, within(0.05));
    }

    /** Dynamic programming over the charge shares no code with the cone program, and cannot do both at once. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6})
    void itsCostIsTheLeastThatDynamicProgrammingFinds(int seed) {
        var random = new Random(seed);
        double[] levels = random.doubles(12, -0.5, 1).toArray();
        double[] slopes = random.doubles(12, 0.05, 0.6).toArray();
        DoubleBinaryOperator cost =
                (t, kw) -> (levels[(int) t] + slopes[(int) t] * kw / 100) * kw + (kw < 0 ? -0.1 : 1 / 0.9 - 1) * kw;
        int grid = 450;
        double[] toGo = new double[grid + 1];
        for (int t = 11; t >= 0; t--) {
            double[] before = new double[grid + 1];
            for (int from = 0; from <= grid; from++) {
                before[from] = Double.POSITIVE_INFINITY;
                for (int to = 0; to <= grid; to++) {
                    double kwh = (from - to) * 90.0 / grid;
                    double kw = 2 * (kwh > 0 ? kwh * 0.9 : kwh / 0.9);
                    before[from] = Math.abs(kw) <= 50 + 1e-9
                            ? Math.min(before[from], cost.applyAsDouble(t, kw) + toGo[to])
                            : before[from];
                }
            }
            toGo = before;
        }

        double[] kw = new StorageSchedule(
                        BATTERY,
                        0,
                        55,
                        IntStream.range(0, 12)
                                .mapToObj(t -> prices(share -> levels[t] + slopes[t] * share))
                                .toList(),
                        0.5)
                .powersKw();

        double kwh = 55;
        for (double each : kw) {
            kwh = BATTERY.chargeAfter(kwh, each, 0.5);
            assertThat(kwh).isBetween(10 - 1e-3, 100 + 1e-3);
        }
        assertThat(IntStream.range(0, 12)
                        .mapToDouble(t -> cost.applyAsDouble(t, kw[t]))
                        .sum())
                .isCloseTo(toGo[grid / 2], withinPercentage(0.5));
    }

    @Test
    void aPriceIsWhatOneMoreKilowattAddsToTheDispatchsCost() {
        Scenario noon = Scenario.load("european-lv/feeder.yaml");
        int battery = noon.feeder().devices().size();
        Feeder feeder = noon.feeder()
                .withDevices(Stream.concat(
                                noon.feeder().devices().stream(),
                                Stream.of(new Device("b", BATTERY, Connection.grounded("707", 1, 2, 3), null, null)
                                        .accepting(Set.of(Lever.SETPOINT))))
                        .toList());
        Conditions.Builder builder = noon.noon().withOtherDevices(feeder);
        IntStream.range(0, battery)
                .forEach(d -> builder.available(d, noon.noon().availableKw(d)));
        var dispatcher = new Dispatcher(feeder);
        DoubleUnaryOperator costKw = kw -> dispatcher
                .solve(DispatchRequest.builder(feeder, builder.build())
                        .activePower(battery, kw)
                        .tolerance(1e-7)
                        .build())
                .objectiveKw();

        StoragePrices prices = StoragePrices.of(dispatcher, builder.build(), Margins.NONE);

        for (int s = 1; s < StoragePrices.SHARES.length - 1; s++) {
            double kw = 50 * StoragePrices.SHARES[s];
            assertThat(prices.at(0, s))
                    .isCloseTo(costKw.applyAsDouble(kw + 0.5) - costKw.applyAsDouble(kw - 0.5), within(0.05));
        }
    }
}
