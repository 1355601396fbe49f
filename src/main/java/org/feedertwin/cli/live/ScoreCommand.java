package org.feedertwin.cli.live;

import java.util.Locale;
import java.util.concurrent.Callable;
import org.feedertwin.cli.option.FeederArgument;
import org.feedertwin.cli.option.PeriodFlags;
import org.feedertwin.cli.print.ExitStatus;
import org.feedertwin.cli.print.Output;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.history.Scorecard;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "score",
        header = "Report how well the twin knew a feeder, and what its commands would have done in shadow mode.",
        description = "It reads what serve stored, and may be run while serve is running.",
        footerHeading = "%nExample:%n",
        footer = "  feedertwin score suburb --from 2025-11-03 --to 2025-11-10")
public final class ScoreCommand implements Callable<Integer> {
    @Mixin
    private FeederArgument feederArgument;

    @Mixin
    private StoredHistoryOptions stored;

    @Mixin
    private PeriodFlags periodFlags;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        Feeder feeder = feederArgument.load().feeder();
        PeriodFlags.Period period = periodFlags.period(feeder.site().timezone());
        Scorecard score = stored.read(
                feeder, (archive, id) -> Scorecard.of(archive.history(id), feeder, period.first(), period.until()));
        output.out().println(output.isJson() ? score.tree().toPrettyString() : words(score));
        return ExitStatus.DONE;
    }

    private static String words(Scorecard score) {
        Scorecard.Shadow shadow = score.shadow();
        if (score.intervals() == 0) {
            return "No interval of that time has been reviewed.";
        }
        return String.format(
                        Locale.ROOT,
                        "Intervals outside the limits: %d of %d, and %d by a meter's own voltage.%n",
                        score.violations(),
                        score.intervals(),
                        score.measuredViolations())
                + (score.voltages() == 0
                        ? String.format("No voltage was measured.%n")
                        : String.format(
                                Locale.ROOT,
                                "The twin predicted %d measured voltages to %.4f pu (rms), and at worst to %.4f.%n",
                                score.voltages(),
                                score.errorPu(),
                                score.worstErrorPu()))
                + (shadow.intervals() == 0
                        ? "No command was withheld."
                        : String.format(
                                Locale.ROOT,
                                "Commands were withheld for %d intervals. They would have prevented %d of %d violations and caused %d,%n"
                                        + "with %+.1f kWh of curtailment and %+.1f kWh of losses beside what happened.",
                                shadow.intervals(),
                                shadow.prevented(),
                                shadow.violations(),
                                shadow.caused(),
                                shadow.curtailedKwh(),
                                shadow.lossKwh()));
    }
}
