package org.feedertwin.simulation;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.feedertwin.flow.Violation;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.simulation.plant.IntervalResult;
import org.jspecify.annotations.Nullable;

/**
 * The most PV that one placement can have under one policy: no window may pass a limit, and no more than a share of the sun be
 * curtailed. It replays sizes that double from the loads' own power until one fails, and then bisects. A window that passes a
 * limit with no PV at all is held against a size only if it gets worse.
 *
 * @param limitedBy what fails first at the next size up, such as "overvoltage at 899.b" or "curtailment"
 * @param trials every size that was replayed, the smallest first
 * @param excusedWindows how many pass a limit with no PV
 */
public record HostingCapacity(
        double pvKva, String limitedBy, double curtailedPct, List<Trial> trials, int excusedWindows) {
    /** The size is found to within this share. */
    public static final double PRECISION = 0.03;

    private static final int MOST_DOUBLINGS = 10;

    /** @param fault null if this size is hosted */
    public record Trial(
            double pvKva, double curtailedPct, @Nullable String fault) {}

    public HostingCapacity {
        trials =
                trials.stream().sorted(Comparator.comparingDouble(Trial::pvKva)).toList();
    }

    /** @param recording of the fleet's original feeder */
    public static HostingCapacity of(
            SolarFleet fleet, Recording recording, Policy policy, ReplaySettings settings, double mostCurtailedPct) {
        double leastKva = Math.scalb(fleet.loadKw(), -MOST_DOUBLINGS);
        Map<Instant, IntervalResult.Window> excused = new HashMap<>();
        Feeder dark = fleet.feeder(1e-9 * fleet.loadKw());
        replay(
                dark,
                fleet.recording(dark, recording),
                Policy.NONE,
                settings,
                window -> excused.put(window.start(), window));
        List<Trial> trials = new ArrayList<>();
        var hosted = new Trial(0, 0, null);
        var failed = new Trial(Double.POSITIVE_INFINITY, 0, "nothing, up to the largest size tried");
        double kva = fleet.loadKw();
        while (failed.pvKva > (1 + PRECISION) * hosted.pvKva
                && kva >= leastKva
                && kva <= Math.scalb(fleet.loadKw(), MOST_DOUBLINGS)) {
            Feeder placed = fleet.feeder(kva);
            List<String> faults = new ArrayList<>();
            double curtailedPct = replay(placed, fleet.recording(placed, recording), policy, settings, window -> {
                        if (faults.isEmpty()
                                && !isNoWorse(
                                        window,
                                        excused.get(window.start()),
                                        placed.rules().voltage().general())) {
                            faults.add(describe(window, placed));
                        }
                    })
                    .curtailedPct();
            var trial = new Trial(
                    kva,
                    curtailedPct,
                    !faults.isEmpty() ? faults.get(0) : curtailedPct > mostCurtailedPct ? "curtailment" : null);
            trials.add(trial);
            hosted = trial.fault == null ? trial : hosted;
            failed = trial.fault == null ? failed : trial;
            kva = hosted.pvKva == 0 ? kva / 2 : Math.min(2 * kva, Math.sqrt(hosted.pvKva * failed.pvKva));
        }
        return new HostingCapacity(
                hosted.pvKva, Objects.requireNonNull(failed.fault), hosted.curtailedPct, trials, excused.size());
    }

    private static Account replay(
            Feeder feeder,
            Recording recording,
            Policy policy,
            ReplaySettings settings,
            Consumer<IntervalResult.Window> violated) {
        return new Replay(feeder, recording, settings.withPolicies(List.of(policy)))
                .run(results -> results.values()
                        .forEach(result -> result.windows().stream()
                                .filter(IntervalResult.Window::violated)
                                .forEach(violated)))
                .account(policy);
    }

    private static boolean isNoWorse(
            IntervalResult.Window window, IntervalResult.@Nullable Window unlit, VoltageLimits.Band band) {
        IntervalResult.State now = window.state();
        IntervalResult.State before = unlit == null ? null : unlit.state();
        if (now == null || before == null) {
            return unlit != null && before == null;
        }
        double slackPu = IntervalResult.VOLTAGE_TOLERANCE_PU;
        return now.excessPu() <= Math.max(0, before.excessPu()) + slackPu
                && now.vMaxPu() <= Math.max(band.maxPu(), before.vMaxPu()) + slackPu
                && now.vMinPu() >= Math.min(band.minPu(), before.vMinPu()) - slackPu
                && now.highestLoading() <= Math.max(1, before.highestLoading()) + IntervalResult.RATING_TOLERANCE;
    }

    private static String describe(IntervalResult.Window window, Feeder feeder) {
        IntervalResult.State state = window.state();
        if (state == null) {
            return "voltage collapse";
        }
        if (!state.worstPlace().equals(state.worstPoint())) {
            return Violation.Kind.OVERLOAD.describe(state.worstPlace());
        }
        VoltageLimits.Band band = feeder.rules()
                .voltage()
                .at(state.worstPoint()
                        .substring(0, Math.max(0, state.worstPoint().lastIndexOf('.'))));
        boolean over = state.vMaxPu() - band.maxPu() > band.minPu() - state.vMinPu();
        return (over ? Violation.Kind.OVERVOLTAGE : Violation.Kind.UNDERVOLTAGE).describe(state.worstPoint());
    }
}
