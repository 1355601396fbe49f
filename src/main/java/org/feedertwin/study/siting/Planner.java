package org.feedertwin.study.siting;

import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.VoltagePoint;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;

/**
 * Finds sites and sizes for compensators and generators on one feeder.
 *
 * <p>A local search ({@link Exchange}) finds a good plan. On a balanced feeder, {@link BranchAndBound} then finds any
 * better one and proves the gap. Last, the plan is run through every interval ({@link DesignCheck}); if the search saw only a
 * condensed recording and an interval breaks a limit, that interval joins the periods and the sites are sized again.
 */
public final class Planner {
    private static final int COARSE_PERIODS = 2;
    private static final int MOST_RESIZINGS = 12;
    /** In the study's unit. A smaller device is left out of the plan. */
    private static final double NO_SIZE = 2e-5;

    /**
     * How far the search has come.
     *
     * @param best the objective of the best plan, and infinite while none meets the limits
     * @param gap as a share, and infinite while there is no bound
     */
    public record Progress(Duration elapsed, double best, double gap, int relaxations) {}

    /** The power flow of an interval diverged, so the feeder has no cost to improve on. */
    public static final class Diverged extends RuntimeException {
        private static final long serialVersionUID = 1;

        private final int interval;

        Diverged(int interval) {
            super("the power flow of interval " + (interval + 1) + " diverged");
            this.interval = interval;
        }

        /** Counted from 0. */
        public int interval() {
            return interval;
        }
    }

    private final PowerFlow flow;
    private final BusTree tree;

    public Planner(Feeder feeder) {
        flow = new PowerFlow(feeder);
        tree = new BusTree(feeder.network());
    }

    /** The buses that no source reaches, whose loads count for nothing. */
    public List<String> isolatedBuses() {
        return flow.isolatedBuses();
    }

    /** The buses that can take a device: those with three energised phases, but for a source's. */
    public List<String> candidateBuses() {
        return Study.candidates(flow, tree, Set.of()).values().stream()
                .map(Connection::bus)
                .toList();
    }

    /** The buses that can take a device if they are named: those with any energised phase, but for a source's. */
    public List<String> energisedBuses() {
        return flow.voltagePoints().stream().map(VoltagePoint::bus).distinct().toList();
    }

    /**
     * Plans for a year at the network file's own load.
     *
     * @throws Diverged if the feeder cannot carry it
     */
    public Plan plan(PlanRequest request, Consumer<Progress> listener) {
        return search(request, List.of(new Period(Conditions.stated(flow.feeder()), Double.NaN, 1, 0, 1)), listener);
    }

    /**
     * @param intervals of equal length, which together stand for the year
     * @param listener told from any thread, but from one at a time
     * @throws Diverged if the feeder cannot carry one of them
     */
    public Plan plan(PlanRequest request, List<Recording.Interval> intervals, Consumer<Progress> listener) {
        return planSolar(request, intervals, interval -> 1, listener);
    }

    /**
     * The same with generators that follow the sun.
     *
     * @param sun the share of their size that they can give in each interval, counted from 0
     */
    public Plan planSolar(
            PlanRequest request,
            List<Recording.Interval> intervals,
            IntToDoubleFunction sun,
            Consumer<Progress> listener) {
        if (intervals.isEmpty()) {
            throw new IllegalArgumentException("a plan needs at least one interval");
        }
        ZoneId zone = flow.feeder().site().timezone();
        List<Period> periods = IntStream.range(0, intervals.size())
                .mapToObj(k -> new Period(
                        intervals.get(k).conditions(),
                        LocalTime.ofInstant(intervals.get(k).start(), zone).toSecondOfDay() / 3600.0,
                        1.0 / intervals.size(),
                        0,
                        sun.applyAsDouble(k)))
                .toList();
        return search(request, periods, listener);
    }

    private Plan search(PlanRequest request, List<Period> intervals, Consumer<Progress> listener) {
        long startNanos = System.nanoTime();
        BaseCase baseCase = new BaseCase(flow, intervals);
        Study study = study(request, baseCase);
        List<Period> periods = baseCase.condensed(request.search().periods(), baseCase.extremes());
        Incumbent incumbent = new Incumbent(
                study, baseCase.condensed(COARSE_PERIODS, baseCase.extremes()), periods, startNanos, listener);
        new Exchange(study, incumbent).run();
        List<String> notes = new ArrayList<>();
        if (!flow.feeder().devices().isEmpty()) {
            notes.add(
                    "The feeder's own devices are left alone: inverters give all that is available, and SVCs are idle.");
        }
        Optional<BranchAndBound> search =
                relaxation(study, periods, notes).map(model -> new BranchAndBound(study, model, incumbent));
        search.ifPresent(BranchAndBound::run);
        boolean stopped = incumbent.isOutOfTime()
                && search.map(ended -> ended.hasWork() || ended.boundKw() == Double.NEGATIVE_INFINITY)
                        .orElse(true);

        DesignCheck audit = settle(study, baseCase, incumbent.best());
        Design design = audit.design();
        Optional<Plan.Proof> proof = search.filter(ended -> Double.isFinite(ended.boundKw()))
                .map(ended -> new Plan.Proof(
                        request.inObjectiveUnits(ended.boundKw()),
                        request.inObjectiveUnits(design.linearCostKw()),
                        Incumbent.gap(design, ended.boundKw()),
                        ended.relaxations()));
        if (!design.isFeasible()
                && search.filter(ended -> ended.boundKw() == Double.POSITIVE_INFINITY)
                        .isPresent()) {
            notes.add("The relaxation proves that no plan with these devices meets the limits.");
        }
        Plan.Year base = new DesignCheck(new EquippedFeeder(study, List.of()), List.of(), baseCase.intervals()).year();
        Plan.Status status = status(request, design, proof, stopped);
        if (status == Plan.Status.FEASIBLE && proof.isPresent()) {
            notes.add(whyAGapRemains(periods.size(), intervals.size()));
        }
        return new Plan(status, audit.installations(), base, audit.year(), proof, notes, audit.heaviest());
    }

    private static String whyAGapRemains(int periods, int intervals) {
        return "The search is complete, but a gap remains: "
                + (periods < intervals
                        ? "the bound is that of " + periods + " periods standing for " + intervals + " intervals."
                        : "the relaxation is not exact on this feeder, as happens where it has loops.");
    }

    private Study study(PlanRequest request, BaseCase baseCase) {
        return new Study(
                flow.feeder(),
                request,
                tree,
                Study.candidates(flow, tree, request.search().buses()),
                Math.max(1, baseCase.peakKva()),
                Math.max(1e-4 * Math.max(1, baseCase.peakKva()), Math.abs(baseCase.meanLossKw())));
    }

    private static Optional<Relaxation> relaxation(Study study, List<Period> periods, List<String> notes) {
        try {
            return Optional.of(new Relaxation(study, periods));
        } catch (IllegalArgumentException unsuitable) {
            notes.add("No gap is proven, since " + unsuitable.getMessage()
                    + ": the plan is the best that a local search found.");
            return Optional.empty();
        }
    }

    private static DesignCheck settle(Study study, BaseCase baseCase, Design found) {
        SortedSet<Integer> kept = baseCase.extremes();
        DesignCheck audit = audit(study, baseCase, found);
        Design design = found;
        for (int round = 0; round < MOST_RESIZINGS; round++) {
            if (audit.design().isFeasible() || !design.isFeasible() || !kept.add(audit.worstInterval())) {
                break;
            }
            List<Period> periods = baseCase.condensed(study.request().search().periods(), kept);
            design = new Designs(study, periods).of(found.sites()).orElse(design);
            audit = audit(study, baseCase, design);
        }
        return audit;
    }

    private static DesignCheck audit(Study study, BaseCase baseCase, Design design) {
        List<Integer> used = IntStream.range(0, design.sites().size())
                .filter(site -> Math.abs(design.peaks().get(site)) > NO_SIZE * study.unitKva())
                .boxed()
                .toList();
        return new DesignCheck(
                new EquippedFeeder(study, used.stream().map(design.sites()::get).toList()),
                used.stream().map(design.peaks()::get).toList(),
                baseCase.intervals());
    }

    private static Plan.Status status(PlanRequest request, Design design, Optional<Plan.Proof> proof, boolean stopped) {
        if (!design.isFeasible()) {
            return Plan.Status.LIMITS_VIOLATED;
        }
        if (proof.filter(shown -> shown.gap() <= request.search().gap() + Relaxation.ACCURACY)
                .isPresent()) {
            return Plan.Status.OPTIMAL;
        }
        return stopped ? Plan.Status.TIME_LIMIT : Plan.Status.FEASIBLE;
    }
}
