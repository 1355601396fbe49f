package org.feedertwin.simulation;

import java.util.DoubleSummaryStatistics;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Lever;
import org.feedertwin.network.Load;
import org.feedertwin.network.Recording;
import org.feedertwin.twin.estimate.FallbackBasis;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.plan.Fallbacks;
import org.feedertwin.twin.plan.PlannerSettings;
import org.jspecify.annotations.Nullable;

/**
 * Settings for a feeder that has no communications: the twin's fallbacks, as if every device that can be set took curves.
 *
 * @param settings in the feeder's order
 * @param unsafe the limit that they pass on some plausible day, if any
 * @param trial how they did on the recording; null without one
 */
public record FixedCurves(
        List<DeviceSettings> settings,
        @Nullable String unsafe,
        @Nullable Account trial) {

    /** Where they pass a limit on the recording, they are designed again with each of these times the usual room. */
    private static final double[] CAUTIONS = {1, 1.5, 2.25, 3.5};

    /** @param recording gives the usual and the highest load and source, and is replayed under the result */
    public static FixedCurves design(Feeder stated, @Nullable Recording recording) {
        Feeder feeder = stated.withDevices(
                stated.devices().stream().map(FixedCurves::takingCurves).toList());
        FallbackBasis basis = recording == null ? FallbackBasis.NONE : basis(feeder, recording);
        var network = new PowerFlow(feeder);
        FixedCurves best = null;
        for (int k = 0; k < CAUTIONS.length && (best == null || best.violations() > 0); k++) {
            Fallbacks designed = Fallbacks.design(
                    network,
                    new Meters(feeder),
                    basis,
                    Set.of(),
                    PlannerSettings.DEFAULT.withCaution(CAUTIONS[k]),
                    null);
            var tried = new FixedCurves(
                    designed.settings(),
                    designed.unsafe(),
                    recording == null ? null : replay(feeder, recording, designed.settings()));
            best = best == null || tried.violations() < best.violations() ? tried : best;
        }
        return Objects.requireNonNull(best);
    }

    /** In the recording's judged windows. */
    public int violations() {
        return trial == null ? 0 : trial.windows().violations();
    }

    private static Device takingCurves(Device device) {
        Set<Lever> lasting = EnumSet.of(Lever.LIMIT, Lever.CURVES, Lever.IMPORT_LIMIT);
        lasting.retainAll(device.resource().levers());
        return device.accepts().isEmpty() ? device : device.accepting(lasting);
    }

    private static FallbackBasis basis(Feeder feeder, Recording recording) {
        List<Load> loads = feeder.network().loads();
        double statedKw =
                loads.stream().mapToDouble(load -> Math.abs(load.kw())).sum();
        var shares = new DoubleSummaryStatistics();
        var sources = new DoubleSummaryStatistics();
        try (Stream<Recording.Interval> intervals = recording.intervals()) {
            intervals.map(Recording.Interval::conditions).forEach(conditions -> {
                shares.accept(
                        statedKw == 0
                                ? 0
                                : IntStream.range(0, loads.size())
                                                .mapToDouble(k -> Math.abs(conditions.loadKw(k)))
                                                .sum()
                                        / statedKw);
                sources.accept(conditions.sourceScale() - 1);
            });
        }
        return new FallbackBasis(sources.getMax(), 0, shares.getAverage(), shares.getMax(), List.of());
    }

    private static Account replay(Feeder feeder, Recording recording, List<DeviceSettings> settings) {
        var run = new AutonomousRun(
                feeder,
                ReplaySettings.DEFAULT,
                device -> settings.get(feeder.devices().indexOf(device)));
        var account = new Account(feeder);
        try (Stream<Recording.Interval> intervals = recording.intervals()) {
            intervals.forEachOrdered(interval -> account.add(run.run(interval)));
        }
        account.windows().finish();
        return account;
    }
}
