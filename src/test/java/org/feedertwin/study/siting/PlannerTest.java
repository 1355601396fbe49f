package org.feedertwin.study.siting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.study.Grids;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.Range;
import org.feedertwin.study.siting.PlanRequest.Objective;
import org.feedertwin.study.siting.PlanRequest.Operation;
import org.feedertwin.testing.Feeders;
import org.feedertwin.testing.Prerequisites;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlannerTest {
    private static Plan plan(Feeder feeder, PlanRequest request, List<Recording.Interval> intervals) {
        return new Planner(feeder).plan(request, intervals, progress -> {});
    }

    private static Plan plan(Feeder feeder, PlanRequest request) {
        return new Planner(feeder).plan(request, progress -> {});
    }

    private static PlanRequest compensators(int count, Operation operation, PlanRequest.Search search) {
        return Plans.request(Objective.COST, operation, count, 0, search);
    }

    private static Feeder limited(Feeder feeder, double minPu) {
        return feeder.withRules(feeder.rules().withVoltage(VoltageLimits.of(minPu, 1.1)));
    }

    @ParameterizedTest
    @CsvSource({"1, 0, FIXED", "2, 0, VARIABLE", "3, 2, FIXED"})
    void noPairOfBusesIsBetterAndTheBoundIsBelowThemAll(long seed, int loops, Operation operation) {
        Feeder feeder = Plans.random(seed, 8, loops);
        List<Recording.Interval> day = Plans.scaled(feeder, 0.5, 1.1);

        Plan plan = plan(feeder, Plans.request(Objective.LOSS, operation, 2, 0, Plans.PATIENT), day);

        double least = Double.POSITIVE_INFINITY;
        for (int one = 1; one < 8; one++) {
            for (int other = 1; other < one; other++) {
                PlanRequest pair =
                        Plans.request(Objective.LOSS, operation, 2, 0, Plans.among(Set.of("" + one, "" + other)));
                least = Math.min(least, plan(feeder, pair, day).planned().lossKw());
            }
        }
        assertThat(plan.planned().lossKw()).isCloseTo(least, withinPercentage(1e-3));
        assertThat(plan.proof().orElseThrow().bound()).isLessThan(least * (1 + 1e-6));
        assertThat(plan.status()).isEqualTo(loops == 0 ? Plan.Status.OPTIMAL : Plan.Status.FEASIBLE);
        assertThat(plan.notes()).hasSize(loops == 0 ? 0 : 1);
    }

    @Test
    void theCostIsThePowerFlowsPlusTheCubicInvestmentAndNoNearbySizeIsCheaper() {
        Feeder feeder = Plans.random(4, 9, 0);

        Plan plan = plan(feeder, compensators(2, Operation.FIXED, Plans.PATIENT));

        ToDoubleFunction<double[]> cost = sizes -> 0.139
                        * 24
                        * 365
                        * Plans.flowWith(feeder, Conditions.stated(feeder), plan.devices(), sizes)
                                .lossKw()
                + DoubleStream.of(sizes)
                        .map(q -> 0.1 * (0.3 * q * q * q - 305.1 * q * q + 127_380 * q))
                        .sum();
        assertThat(plan.devices()).hasSize(2).allMatch(device -> device.size() < 1.99);
        assertThat(plan.planned().cost()).isCloseTo(cost.applyAsDouble(Plans.sizes(plan)), within(0.01));
        for (int move = 0; move < 4; move++) {
            double[] sizes = Plans.sizes(plan);
            sizes[move / 2] += move % 2 == 0 ? 0.002 : -0.002;
            assertThat(cost.applyAsDouble(sizes)).isGreaterThan(plan.planned().cost());
        }
    }

    @Test
    void nothingIsPlacedWhereNothingPays() {
        Feeder feeder = Plans.random(4, 12, 0);

        Plan plan = plan(feeder, compensators(2, Operation.FIXED, Plans.PATIENT), Plans.scaled(feeder, 0.02));

        assertThat(plan.devices()).isEmpty();
        assertThat(plan.status()).isEqualTo(Plan.Status.OPTIMAL);
        assertThat(plan.planned()).isEqualTo(plan.base());
    }

    @Test
    void aVoltageLimitIsMetExactlyAndCostsMore() {
        Feeder feeder = Plans.random(4, 12, 0);
        Plan free = plan(feeder, compensators(2, Operation.FIXED, Plans.PATIENT));
        double minPu = free.planned().vMinPu() + 0.005;

        Plan held = plan(limited(feeder, minPu), compensators(2, Operation.FIXED, Plans.PATIENT));

        assertThat(held.status()).isEqualTo(Plan.Status.OPTIMAL);
        assertThat(held.planned().vMinPu()).isCloseTo(minPu, within(1e-5));
        assertThat(held.planned().cost()).isGreaterThan(free.planned().cost());
        assertThat(held.base().violationIntervals()).isOne();
    }

    @Test
    void anImpossibleLimitIsProvenSoAndPassedLeast() {
        Plan plan = plan(limited(Plans.random(4, 12, 0), 1.05), compensators(1, Operation.FIXED, Plans.PATIENT));

        assertThat(plan.status()).isEqualTo(Plan.Status.LIMITS_VIOLATED);
        assertThat(plan.notes()).singleElement().asString().contains("proves that no plan");
        assertThat(plan.planned().vMinPu()).isGreaterThan(plan.base().vMinPu());
        assertThat(plan.planned().violations()).isNotEmpty();
    }

    @Test
    void aRatingThatNoDeviceCanKeepDoesNotExcuseAVoltage() {
        Grid grid = Grid.of(Plans.random(4, 12, 0).network(), VoltageLimits.DEFAULT);
        Feeder rated =
                Feeder.of("rated", Grids.withLimits(grid, 0, 0.1, Range.ANY).toNetwork(), List.of());
        PlanRequest request = compensators(1, Operation.FIXED, Plans.among(Set.of("1")));
        double minPu = plan(rated, request).planned().vMinPu() - 1e-3;
        Feeder feeder = rated.withRules(
                rated.rules().withVoltage(new VoltageLimits(new VoltageLimits.Band(minPu, 1.1), Map.of())));

        Plan plan = plan(feeder, compensators(2, Operation.FIXED, Plans.PATIENT));

        assertThat(plan.planned().violations()).isNotEmpty().allMatch(text -> text.startsWith("overload"));
    }

    @Test
    void aGeneratorExportsNothingAtTheLightestLoad() {
        Feeder feeder = Plans.random(5, 10, 0);
        List<Recording.Interval> day = Plans.scaled(feeder, 1, 0.1, 1);

        Plan plan = plan(feeder, Plans.request(Objective.LOSS, Operation.FIXED, 0, 1, Plans.PATIENT), day);

        FlowResult night = Plans.flowWith(feeder, day.get(1).conditions(), plan.devices(), Plans.sizes(plan));
        assertThat(night.sourceKw()).isCloseTo(0, within(0.05));
    }

    @Test
    void aLongRecordingIsSearchedCondensedAndCostedWhole() {
        Feeder feeder = Plans.random(6, 8, 0);
        List<Recording.Interval> days =
                Plans.scaled(feeder, new Random(1).doubles(40, 0.5, 1.3).toArray());
        var fewPeriods = new PlanRequest.Search(Set.of(), 1e-6, Duration.ofHours(1), 3);

        Plan plan = plan(feeder, compensators(1, Operation.FIXED, fewPeriods), days);

        double lossKw = days.stream()
                .mapToDouble(
                        interval -> Plans.flowWith(feeder, interval.conditions(), plan.devices(), Plans.sizes(plan))
                                .lossKw())
                .average()
                .orElseThrow();
        Plan.Proof proof = plan.proof().orElseThrow();
        assertThat(plan.planned().lossKw()).isCloseTo(lossKw, within(1e-5));
        assertThat(proof.bound()).isBetween(0.98 * proof.value(), proof.value());
        assertThat(plan.notes()).singleElement().asString().contains("standing for 40 intervals");
    }

    @Test
    void anUnbalancedFeederGetsAConfirmedPlanAndNoProof() {
        Feeder feeder = Feeders.street(3, 14, 1);

        Plan plan = plan(feeder, Plans.request(Objective.LOSS, Operation.FIXED, 1, 1, Plans.PATIENT));

        assertThat(plan.proof()).isEmpty();
        assertThat(plan.status()).isEqualTo(Plan.Status.FEASIBLE);
        assertThat(plan.planned().lossKw())
                .isLessThan(0.9 * plan.base().lossKw())
                .isCloseTo(
                        Plans.flowWith(feeder, Conditions.stated(feeder), plan.devices(), Plans.sizes(plan))
                                .lossKw(),
                        within(1e-7));
    }

    @Test
    void regulatorsAnswerThePlannedDevices() {
        Feeder feeder = FeederLoader.load(Prerequisites.shared("opendss/ieee34/ieee34Mod1.dss"))
                .feeder();

        Plan plan = plan(feeder, compensators(1, Operation.FIXED, Plans.among(Set.of("830", "848", "890"))));

        FlowResult after = Plans.flowWith(feeder, Conditions.stated(feeder), plan.devices(), Plans.sizes(plan));
        assertThat(plan.base().lossKw()).as("OpenDSS's, with its controls on").isCloseTo(273.51, within(0.01));
        assertThat(plan.planned().lossKw()).isCloseTo(after.lossKw(), within(1e-4));
        assertThat(after.violations(1e-4)).isEmpty();
    }

    @Test
    void withNoTimeThereIsStillAnHonestAnswer() {
        var none = new PlanRequest.Search(Set.of(), 1e-6, Duration.ZERO, 48);

        Plan plan = plan(Plans.random(1, 8, 0), compensators(2, Operation.FIXED, none));

        assertThat(plan.status()).isEqualTo(Plan.Status.TIME_LIMIT);
        assertThat(plan.planned().cost()).isLessThanOrEqualTo(plan.base().cost());
    }

    @Test
    void anIntervalThatTheFeederCannotCarryIsNamed() {
        Feeder feeder = Plans.random(1, 8, 0);

        assertThatThrownBy(() ->
                        plan(feeder, compensators(1, Operation.FIXED, Plans.PATIENT), Plans.scaled(feeder, 1, 100)))
                .isInstanceOfSatisfying(
                        Planner.Diverged.class,
                        diverged -> assertThat(diverged.interval()).isOne());
    }
}
