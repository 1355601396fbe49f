package org.feedertwin.cli.study;

import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.feedertwin.cli.option.Choices;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.study.siting.Allowance;
import org.feedertwin.study.siting.Investment;
import org.feedertwin.study.siting.PlanRequest;
import org.feedertwin.study.siting.Planner;
import org.feedertwin.study.siting.Technology;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code plan} that make up its question. */
final class PlanOptions {
    private static final int MOST_DEVICES = 50;
    private static final double LARGEST_SIZE = 10_000;
    private static final double LARGEST_PRICE = 1e12;
    private static final double LONGEST_SECONDS = 1e7;
    private static final int MOST_PERIODS = 10_000;

    @Option(names = "--svc", paramLabel = "N", description = "Place up to N compensators.")
    private int compensators;

    @Option(names = "--dg", paramLabel = "N", description = "Place up to N generators, at unity power factor.")
    private int generators;

    @Option(
            names = "--pv",
            paramLabel = "N",
            description =
                    "Place up to N solar generators, which follow the pv_pu of --curve, or else the feeder's own inverters.")
    private int solar;

    @Option(
            names = "--single-phase",
            description = "Let devices stand at buses of fewer than three phases too, as solar always may.")
    private boolean singlePhase;

    @Option(
            names = "--objective",
            paramLabel = "cost|loss",
            description = "Minimise the yearly cost of losses and investment (the default), or the losses alone.")
    private String objectiveWord = "cost";

    @Option(
            names = "--operation",
            paramLabel = "fixed|variable",
            description =
                    "Run each device at its size all the time (the default), or at its best output in each interval.")
    private String operationWord = "fixed";

    @Option(
            names = "--technology",
            paramLabel = "svc|tcsc|upfc",
            description = "Whose prices apply to the compensators. By default svc.")
    private String technologyWord = "svc";

    @Option(names = "--price", paramLabel = "PER_KWH", description = "Of lost energy. By default ${DEFAULT-VALUE}.")
    private double pricePerKwh = PlanRequest.Tariff.DEFAULT.perKwh();

    @Option(names = "--days", paramLabel = "N", description = "Days of operation a year. By default 365.")
    private double days = PlanRequest.Tariff.DEFAULT.daysPerYear();

    @Option(names = "--max-mvar", paramLabel = "MVAR", description = "The largest compensator. By default 2.")
    private double largestMvar = Allowance.DEFAULT_COMPENSATOR_MVAR;

    @Option(names = "--max-mw", paramLabel = "MW", description = "The most for all generators together. By default 4.")
    private double totalMw = Allowance.DEFAULT_GENERATION_MW;

    @Option(
            names = "--investment",
            paramLabel = "W1,W2,W3",
            split = ",",
            hideParamSyntax = true,
            description = "A compensator of q Mvar costs w1*q^3 + w2*q^2 + w3*q. By default the technology's.")
    private double @Nullable [] weights;

    @Option(
            names = "--dg-investment",
            paramLabel = "PER_MW",
            description = "What a generator costs. By default nothing.")
    private double perMw;

    @Option(
            names = "--yearly-share",
            paramLabel = "X",
            description = "The share of an investment that each year bears. By default ${DEFAULT-VALUE}.")
    private double yearlyShare = Technology.SVC.investment().yearlyShare();

    @Option(names = "--allow-export", description = "Let the generators send power back to the source.")
    private boolean allowExport;

    @Option(
            names = "--buses",
            paramLabel = "BUS",
            split = ",",
            description = "Where devices may stand. By default every three-phase bus.")
    private @Nullable List<String> buses;

    @Option(
            names = "--gap",
            paramLabel = "PERCENT",
            description = "Stop once the plan is proven this near the best. By default ${DEFAULT-VALUE}.")
    private double gapPct = 100 * PlanRequest.Search.DEFAULT.gap();

    @Option(
            names = "--time-limit",
            paramLabel = "SECONDS",
            description = "Stop searching after this long. By default 240.")
    private double seconds = PlanRequest.Search.DEFAULT.timeLimit().toSeconds();

    @Option(
            names = "--periods",
            paramLabel = "N",
            description = "Search on N periods that stand for a longer recording. By default ${DEFAULT-VALUE}.")
    private int periods = PlanRequest.Search.DEFAULT.periods();

    Technology technology() {
        return Choices.of("--technology", technologyWord, Technology.class);
    }

    boolean isSolar() {
        return solar > 0;
    }

    PlanRequest request(Planner planner) {
        List<String> candidates = planner.energisedBuses();
        require(solar >= 0 && solar <= MOST_DEVICES, "--pv must be from 0 to " + MOST_DEVICES);
        require(solar == 0 || generators == 0, "give --pv or --dg, not both");
        require(compensators >= 0 && compensators <= MOST_DEVICES, "--svc must be from 0 to " + MOST_DEVICES);
        require(generators >= 0 && generators <= MOST_DEVICES, "--dg must be from 0 to " + MOST_DEVICES);
        require(pricePerKwh > 0 && pricePerKwh <= LARGEST_PRICE, "--price must be a number above 0");
        require(days > 0 && days <= 366, "--days must be above 0 and at most 366");
        require(largestMvar > 0 && largestMvar <= LARGEST_SIZE, "--max-mvar must be above 0 and at most 10,000");
        require(totalMw > 0 && totalMw <= LARGEST_SIZE, "--max-mw must be above 0 and at most 10,000");
        require(perMw >= 0 && perMw <= LARGEST_PRICE, "--dg-investment must be a number from 0");
        require(yearlyShare >= 0 && yearlyShare <= 1, "--yearly-share must be from 0 to 1");
        require(gapPct >= 0 && gapPct < 100, "--gap must be from 0 to under 100 percent");
        require(
                seconds > 0 && seconds <= LONGEST_SECONDS,
                "--time-limit must be above 0 and at most 10,000,000 seconds");
        require(periods >= 1 && periods <= MOST_PERIODS, "--periods must be from 1 to 10,000");
        boolean anyBus = singlePhase || isSolar();
        require(
                compensators + generators + solar == 0
                        || !(anyBus || buses != null ? candidates : planner.candidateBuses()).isEmpty(),
                "the feeder has no three-phase bus for a device, other than its source; --single-phase allows the others");
        return new PlanRequest(
                Choices.of("--objective", objectiveWord, PlanRequest.Objective.class),
                Choices.of("--operation", operationWord, PlanRequest.Operation.class),
                Allowance.compensators(compensators, largestMvar, investment()),
                Allowance.generators(generators + solar, totalMw, new Investment(0, 0, perMw, yearlyShare)),
                new PlanRequest.Tariff(pricePerKwh, days),
                allowExport,
                new PlanRequest.Search(
                        buses == null && anyBus ? Set.copyOf(candidates) : chosenBuses(candidates),
                        gapPct / 100,
                        Duration.ofMillis(Math.round(1000 * seconds)),
                        periods));
    }

    private Investment investment() {
        Investment listed = technology().investment();
        double[] given = weights == null ? new double[] {listed.cubic(), listed.square(), listed.linear()} : weights;
        require(
                given.length == 3 && Arrays.stream(given).allMatch(weight -> Math.abs(weight) <= LARGEST_PRICE),
                "--investment takes three numbers, as in 0.3,-305.1,127380");
        Investment investment = new Investment(given[0], given[1], given[2], yearlyShare);
        require(
                investment.risesUpTo(largestMvar),
                "by these prices a larger compensator costs less; lower --max-mvar or change --investment");
        return investment;
    }

    private Set<String> chosenBuses(List<String> candidates) {
        Set<String> chosen = new HashSet<>();
        for (String given : buses == null ? List.<String>of() : buses) {
            String bus = Names.normal(given);
            if (!candidates.contains(bus)) {
                throw new InputException("--buses: " + Names.quote(bus) + " is not an energised bus beyond the source"
                        + Names.didYouMean(bus, candidates));
            }
            chosen.add(bus);
        }
        return chosen;
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new InputException(otherwise);
        }
    }
}
