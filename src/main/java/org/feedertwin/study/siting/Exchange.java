package org.feedertwin.study.siting;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A local search for good sites. It adds the devices one by one, each at its best bus, and then moves one at a time until
 * no move helps. All devices are sized anew for every bus that is tried.
 */
final class Exchange {
    /** With more candidates than this, it tries evenly spread ones and then closes in on the best. */
    private static final int BUSES_A_ROUND = 96;

    private static final int CLOSING_IN = 4;
    private static final int FINALISTS = 3;
    private static final Comparator<Trial> BEST_FIRST =
            Comparator.comparing(Trial::design, Design.BEST_FIRST).thenComparingInt(Trial::place);

    private final Study study;
    private final Incumbent incumbent;
    private final List<Integer> buses;

    Exchange(Study study, Incumbent incumbent) {
        this.study = study;
        this.incumbent = incumbent;
        buses = List.copyOf(study.candidates().keySet());
    }

    void run() {
        List<Site> sites = new ArrayList<>();
        for (int k = 0; k < Math.max(study.count(DeviceKind.GENERATOR), study.count(DeviceKind.COMPENSATOR)); k++) {
            for (DeviceKind kind : DeviceKind.values()) {
                if (k < study.count(kind)) {
                    place(kind, sites).ifPresent(sites::add);
                }
            }
        }
        int unmoved = 1;
        for (int k = 0; unmoved < sites.size() && !incumbent.isOutOfTime(); k = (k + 1) % sites.size()) {
            Design before = incumbent.best();
            Site site = sites.remove(k);
            Site moved = place(site.kind(), sites)
                    .filter(found -> incumbent.best().beats(before))
                    .orElse(site);
            sites.add(k, moved);
            unmoved = moved.equals(site) ? unmoved + 1 : 1;
        }
    }

    /** The best site for one more device beside the others. */
    private Optional<Site> place(DeviceKind kind, List<Site> others) {
        int stride = (buses.size() + BUSES_A_ROUND - 1) / BUSES_A_ROUND;
        List<Trial> ranking = rank(kind, others, IntStream.iterate(stride / 2, k -> k < buses.size(), k -> k + stride));
        for (int wide = stride; wide > 1 && !incumbent.isOutOfTime(); wide = (wide + CLOSING_IN - 1) / CLOSING_IN) {
            int narrow = (wide + CLOSING_IN - 1) / CLOSING_IN;
            List<Trial> closer = rank(
                    kind,
                    others,
                    ranking.stream()
                            .flatMapToInt(trial -> IntStream.rangeClosed(-CLOSING_IN, CLOSING_IN)
                                    .map(k -> trial.place + k * narrow))
                            .filter(k -> k >= 0 && k < buses.size())
                            .distinct());
            ranking = Stream.concat(ranking.stream(), closer.stream())
                    .distinct()
                    .sorted(BEST_FIRST)
                    .limit(FINALISTS)
                    .toList();
        }
        Optional<Trial> chosen = ranking.stream().findFirst();
        for (Trial finalist : ranking) {
            if (incumbent.offer(finalist.design.sites())) {
                chosen = Optional.of(finalist);
            }
        }
        incumbent.report(Double.NEGATIVE_INFINITY, 0);
        return chosen.map(trial -> new Site(kind, buses.get(trial.place)));
    }

    /** The places are tried in a scattered order, so that a round cut short by the clock has still seen the whole feeder. */
    private List<Trial> rank(DeviceKind kind, List<Site> others, IntStream places) {
        List<Integer> scattered = new ArrayList<>(places.boxed().toList());
        Collections.shuffle(scattered, new Random(0));
        return scattered.parallelStream()
                .flatMap(place -> trial(kind, others, place).stream())
                .sorted(BEST_FIRST)
                .limit(FINALISTS)
                .toList();
    }

    private Optional<Trial> trial(DeviceKind kind, List<Site> others, int place) {
        Site site = new Site(kind, buses.get(place));
        if (others.contains(site) || incumbent.isOutOfTime()) {
            return Optional.empty();
        }
        incumbent.report(Double.NEGATIVE_INFINITY, 0);
        return incumbent
                .roughly(Stream.concat(others.stream(), Stream.of(site)).toList())
                .map(design -> new Trial(place, design));
    }

    private record Trial(int place, Design design) {}
}
