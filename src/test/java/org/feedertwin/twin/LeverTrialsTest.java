package org.feedertwin.twin;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Locale;
import org.feedertwin.format.report.FlexibleFigures;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.Account;
import org.feedertwin.simulation.Policy;
import org.feedertwin.simulation.Replay;
import org.feedertwin.simulation.ReplaySettings;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Regulators, batteries and cars under measured sun. Each run prints its figures, which docs/results.md reports. */
@Tag("long")
class LeverTrialsTest {
    /** 22 May 2017, with sun and broken cloud, and 27 May, which is clear. The methods were tried out on other days. */
    private static final int BROKEN = 21;

    private static final int CLEAR = 26;

    private static Account run(String name, Feeder feeder, List<Recording.Interval> days, Policy policy) {
        long began = System.nanoTime();
        Account account = new Replay(feeder, days::stream, ReplaySettings.DEFAULT.withPolicies(List.of(policy)))
                .run()
                .account(policy);
        System.out.printf(
                Locale.ROOT,
                "%s, %s: %d violations, %.0f kWh wasted, %.1f %% curtailed, in %.0f s; %s%n",
                name,
                policy.label(),
                account.windows().violations(),
                account.wasteKwh(),
                account.curtailedPct(),
                (System.nanoTime() - began) / 1e9,
                FlexibleFigures.sentences(feeder, account));
        return account;
    }

    @ParameterizedTest
    @ValueSource(strings = {"ieee13", "ieee34", "ieee123"})
    void regulated(String name) {
        Feeder feeder = LeverCases.regulated(name);
        List<Recording.Interval> day = ComposedDays.of(feeder, BROKEN, 1, 1);

        Account none = run(name, feeder, day, Policy.NONE);
        Account own = run(name, feeder, day, Policy.TWIN);
        Account commanded = run(name + " commanded", LeverCases.commanded(feeder), day, Policy.TWIN);
        Account hindsight = run(name, feeder, day, Policy.HINDSIGHT);
        Account rival = run(name, feeder, day, Policy.TUNED_LOCAL);

        assertThat(none.windows().violations()).isPositive();
        assertThat(own.windows().violations()).isZero();
        assertThat(commanded.windows().violations()).isZero();
        assertThat(own.wasteKwh()).isLessThan(1.6 * hindsight.wasteKwh()).isLessThan(1.6 * rival.wasteKwh());
    }

    @Test
    void theLargeFeederAtHalfHours() {
        Feeder feeder = LeverCases.regulated("ieee8500");
        // It has no regulator, and so bears only half of its stated load.
        List<Recording.Interval> day = ComposedDays.of(feeder, CLEAR, 1, 0.5).stream()
                .map(interval -> new Recording.Interval(interval.start(), interval.conditions()))
                .toList();

        Account twin = run("ieee8500", feeder, day, Policy.TWIN);
        Account hindsight = run("ieee8500", feeder, day, Policy.HINDSIGHT);

        assertThat(run("ieee8500", feeder, day, Policy.NONE).windows().violations())
                .isPositive();
        assertThat(twin.windows().violations()).isZero();
        assertThat(twin.curtailedPct()).isLessThan(hindsight.curtailedPct() + 3);
    }

    @Test
    void aBatterySavesMostOfWhatItDoesInHindsight() {
        Feeder bare = LeverCases.europeanLv();
        Feeder feeder = LeverCases.withBattery(bare);

        Account twin = run("with a battery", feeder, LeverCases.week(feeder), Policy.TWIN);
        double savedKwh =
                run("without", bare, LeverCases.week(bare), Policy.TWIN).wasteKwh() - twin.wasteKwh();
        double possibleKwh =
                run("without", bare, LeverCases.week(bare), Policy.HINDSIGHT).wasteKwh()
                        - run("with a battery", feeder, LeverCases.week(feeder), Policy.HINDSIGHT)
                                .wasteKwh();

        assertThat(twin.windows().violations()).isZero();
        assertThat(savedKwh).isGreaterThan(0.8 * possibleKwh);
    }

    @Test
    void everyCarIsServedByMorning() {
        Feeder feeder = LeverCases.withChargers(LeverCases.europeanLv());
        // Until 06:00 on the last day, local time.
        List<Recording.Interval> week = LeverCases.week(feeder).subList(0, 6 * 48 + 8);

        Account twin = run("with cars", feeder, week, Policy.TWIN);

        assertThat(run("with cars", feeder, week, Policy.NONE).vMinPu()).isLessThan(0.94);
        assertThat(twin.windows().violations()).isZero();
        assertThat(twin.flexible().undeliveredKwh()).isZero();
        assertThat(twin.flexible().longestDelayHours()).isLessThanOrEqualTo(10);
    }
}
