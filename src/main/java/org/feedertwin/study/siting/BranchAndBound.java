package org.feedertwin.study.siting;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.Stream;

/**
 * Solves the mixed-integer cone program of siting by branch and bound, lowest bound first.
 *
 * <p>Branching on one bus's binary variable gains almost nothing, since the relaxation moves the device next door. So a
 * node is a list of {@link Region}s, each with a number of devices, and its bound is the {@link Relaxation} that may spread
 * them over their regions. The region whose sizes are most spread is cut at a branch of the feeder, and each way to share
 * its devices between the halves is a child. Every node that is opened is also rounded to sites for the {@link Incumbent}.
 *
 * <p>A node ends when its bound is within the gap of the best design, or when its relaxation uses no more buses than there
 * are devices. Nodes are solved in parallel in batches of a fixed size, so the number of cores does not change the result.
 */
final class BranchAndBound {
    private static final int BATCH = 4;
    /** Above this share of its capacity, a region may have shaped the relaxation's optimum. */
    private static final double NEARLY_FULL = 0.99;

    private record Node(List<Region> regions, Relaxed relaxed) {
        double boundKw() {
            return relaxed.boundKw();
        }

        List<Site> rounded() {
            return regions.stream().flatMap(region -> region.rounded(relaxed)).toList();
        }
    }

    private final Study study;
    private final Relaxation relaxation;
    private final Incumbent incumbent;
    private final Queue<Node> open = new PriorityQueue<>(Comparator.comparingDouble(Node::boundKw));
    /** Optima that depend only on which buses are allowed, which many nodes have in common. */
    private final Map<BitSet, Relaxed> byAllowedBuses = new HashMap<>();

    private double lowestEndedKw = Double.POSITIVE_INFINITY;
    private int relaxations;

    BranchAndBound(Study study, Relaxation relaxation, Incumbent incumbent) {
        this.study = study;
        this.relaxation = relaxation;
        this.incumbent = incumbent;
    }

    /** Searches until it is done or the time is up. */
    void run() {
        BitSet all = new BitSet();
        study.candidates().keySet().forEach(all::set);
        List<Region> regions = Stream.of(DeviceKind.values())
                .filter(kind -> study.count(kind) > 0)
                .map(kind -> new Region(kind, all, study.count(kind)))
                .toList();
        relaxations++;
        relaxation
                .solve(regions, incumbent.timeLeft())
                .ifPresentOrElse(
                        root -> open.add(new Node(regions, root)), () -> lowestEndedKw = Double.NEGATIVE_INFINITY);
        while (hasWork() && !incumbent.isOutOfTime()) {
            List<Node> batch = new ArrayList<>();
            while (batch.size() < BATCH && hasWork()) {
                batch.add(open.remove());
            }
            batch.parallelStream()
                    .flatMap(node -> incumbent.roughly(node.rounded()).stream())
                    .toList()
                    .forEach(incumbent::offerIfPromising);
            enqueue(batch.stream().flatMap(this::children).toList());
            incumbent.report(boundKw(), relaxations);
        }
    }

    /** No plan costs less, with the linear investment. It is +∞ if none meets the limits, and −∞ if nothing is known. */
    double boundKw() {
        return open.isEmpty()
                ? lowestEndedKw
                : Math.min(lowestEndedKw, open.element().boundKw());
    }

    int relaxations() {
        return relaxations;
    }

    boolean hasWork() {
        return !open.isEmpty() && isWorthOpening(open.element());
    }

    private boolean isWorthOpening(Node node) {
        return node.boundKw() < Double.POSITIVE_INFINITY
                && Incumbent.gap(incumbent.best(), node.boundKw())
                        > study.request().search().gap();
    }

    /** Each child comes with its parent's relaxation. */
    private Stream<Node> children(Node node) {
        Optional<Region> widest = node.regions.stream()
                .filter(region -> region.isOverfull(node.relaxed))
                .max(Comparator.comparingDouble(region -> region.spread(node.relaxed, study.tree())));
        if (widest.isEmpty() || !isWorthOpening(node)) {
            lowestEndedKw = Math.min(lowestEndedKw, node.boundKw());
            return Stream.empty();
        }
        Region cut = widest.get();
        List<Region> others =
                node.regions.stream().filter(region -> !region.equals(cut)).toList();
        return cut.divisions(cut.farHalf(node.relaxed, study.tree())).stream()
                .map(halves ->
                        new Node(Stream.concat(others.stream(), halves.stream()).toList(), node.relaxed));
    }

    /** Gives each child a relaxation of its own. Where the solver fails, the parent's bound still holds. */
    private void enqueue(List<Node> children) {
        List<Node> unsolved = new ArrayList<>();
        for (Node child : children) {
            Stream.of(child.relaxed, byAllowedBuses.getOrDefault(allowedBuses(child.regions), child.relaxed))
                    .filter(known ->
                            known.staysIn(child.regions) && known.fullness(child.regions, study.request()) <= 1)
                    .findFirst()
                    .ifPresentOrElse(known -> open.add(new Node(child.regions, known)), () -> unsolved.add(child));
        }
        List<Optional<Relaxed>> solved = unsolved.parallelStream()
                .map(child -> relaxation.solve(child.regions, incumbent.timeLeft()))
                .toList();
        relaxations += solved.size();
        for (int k = 0; k < solved.size(); k++) {
            Node child = unsolved.get(k);
            Relaxed own = solved.get(k).orElse(child.relaxed);
            open.add(new Node(child.regions, own));
            if (solved.get(k).isPresent()
                    && Double.isFinite(own.boundKw())
                    && own.fullness(child.regions, study.request()) < NEARLY_FULL) {
                byAllowedBuses.put(allowedBuses(child.regions), own);
            }
        }
    }

    private BitSet allowedBuses(List<Region> regions) {
        BitSet allowed = new BitSet();
        for (Region region : regions) {
            region.buses().stream()
                    .forEach(bus ->
                            allowed.set(region.kind().ordinal() * study.tree().size() + bus));
        }
        return allowed;
    }
}
