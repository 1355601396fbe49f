package org.feedertwin.study.siting;

import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** The best design so far, and the clock of the search. Sites are tried on a few coarse periods before all of them. */
final class Incumbent {
    /** Coarse periods rank designs only roughly, so any within this share of the best gets a full trial. */
    private static final double COARSE_ERROR = 5e-4;

    private final long startNanos;
    private final Study study;
    private final Designs coarse;
    private final Designs full;
    private final Consumer<Planner.Progress> listener;
    private Design best;

    Incumbent(
            Study study,
            List<Period> coarsePeriods,
            List<Period> periods,
            long startNanos,
            Consumer<Planner.Progress> listener) {
        this.study = study;
        this.startNanos = startNanos;
        this.listener = listener;
        full = new Designs(study, periods);
        coarse = coarsePeriods.size() < periods.size() ? new Designs(study, coarsePeriods) : full;
        double never = Double.POSITIVE_INFINITY;
        best = full.of(List.of()).orElse(new Design(List.of(), List.of(), never, never, never));
    }

    Design best() {
        return best;
    }

    /** Thread-safe. */
    Optional<Design> roughly(Collection<Site> sites) {
        return coarse.of(sites);
    }

    /** Sizes the sites over all periods, and says whether they are now the best. */
    boolean offer(Collection<Site> sites) {
        Optional<Design> better = full.of(sites).filter(design -> design.beats(best));
        better.ifPresent(design -> best = design);
        return better.isPresent();
    }

    void offerIfPromising(Design rough) {
        Design rival = coarse.of(best.sites()).orElse(rough);
        boolean near = rough.isFeasible() && rough.costKw() - rival.costKw() <= COARSE_ERROR * Math.abs(rival.costKw());
        if (near || rough.beats(rival)) {
            offer(rough.sites());
        }
    }

    /** Thread-safe. */
    Duration timeLeft() {
        return study.request().search().timeLimit().minusNanos(System.nanoTime() - startNanos);
    }

    boolean isOutOfTime() {
        return timeLeft().isNegative();
    }

    /** Infinite while there is no design within limits, or no bound. */
    static double gap(Design design, double boundKw) {
        double above = design.linearCostKw() - boundKw;
        return !design.isFeasible()
                ? Double.POSITIVE_INFINITY
                : above <= 0 ? 0 : above / Math.abs(design.linearCostKw());
    }

    /** Thread-safe while nothing is offered. */
    synchronized void report(double boundKw, int relaxations) {
        listener.accept(new Planner.Progress(
                Duration.ofNanos(System.nanoTime() - startNanos),
                best.isFeasible() ? study.request().inObjectiveUnits(best.costKw()) : Double.POSITIVE_INFINITY,
                gap(best, boundKw),
                relaxations));
    }
}
