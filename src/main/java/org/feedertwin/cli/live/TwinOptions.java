package org.feedertwin.cli.live;

import java.time.Duration;
import org.feedertwin.format.InputException;
import org.feedertwin.service.host.Solver;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.message.Mode;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of a live twin, but for its clock. */
final class TwinOptions {
    private static final double DAY_S = 86_400;

    @Option(
            names = "--caution",
            paramLabel = "X",
            description = "Scales every allowance for uncertainty (1; 0 trusts the forecast).")
    private double caution = TwinSettings.DEFAULT.caution();

    @Option(
            names = "--grace",
            paramLabel = "SECONDS",
            description = "How long after an interval's end to wait for missing readings (60).")
    private double graceS = (double) TwinSettings.DEFAULT.grace().toSeconds();

    @Option(
            names = "--quiet",
            paramLabel = "SECONDS",
            description = "Under the event clock, the pause that ends an incomplete interval (5).")
    private @Nullable Double quietS;

    @Option(
            names = "--deadline",
            paramLabel = "SECONDS",
            description = "How long a decision may take before fallbacks are sent in its place (60).")
    private double deadlineS = 60;

    @Option(
            names = "--retention",
            paramLabel = "DAYS",
            description = "How much history to keep, back from a feeder's latest decision (90; 0 keeps all).")
    private int retentionDays = 90;

    @Option(
            names = "--mode",
            paramLabel = "MODE",
            description =
                    "The mode that a feeder with no stored state starts in: active (the default), shadow or fallback.")
    private Mode mode = Mode.ACTIVE;

    TwinSettings settings(TwinSettings.Clock clock, Duration usualQuiet) {
        try {
            return new TwinSettings(
                    clock,
                    caution,
                    seconds("--grace", graceS),
                    quietS == null ? usualQuiet : seconds("--quiet", quietS),
                    mode);
        } catch (IllegalArgumentException e) {
            throw new InputException("--" + e.getMessage());
        }
    }

    Solver solver() {
        Duration deadline = seconds("--deadline", deadlineS);
        if (deadline.isZero()) {
            throw new InputException("--deadline must be above 0 seconds");
        }
        return new Solver(deadline);
    }

    Duration retention() {
        if (retentionDays < 0 || retentionDays > 100_000) {
            throw new InputException("--retention must be from 0 to 100000 days, not " + retentionDays);
        }
        return Duration.ofDays(retentionDays);
    }

    static Duration seconds(String option, double value) {
        if (!(value >= 0 && value <= DAY_S)) {
            throw new InputException(option + " must be from 0 to 86400 seconds, not " + value);
        }
        return Duration.ofMillis(Math.round(value * 1000));
    }
}
