package org.feedertwin.study.reactive.search;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One run of a population search for the lowest objective in the unit cube, within limits.
 *
 * <p>The bee colony keeps food sources, half as many as it has bees. In a cycle each employed bee, and then as many
 * onlookers drawn by roulette, moves one coordinate j of a source x by {@code phi * (x[j] - y[j])}, for another source
 * y and a random phi in [-1, 1], and keeps the better of the two. A scout replaces a source that has failed more than
 * (sources × dimensions) times in a row.
 *
 * <p>The salp swarm is a chain. Its first half, the leaders, land within {@code c1 = 2 exp(-(4 t)²)} of the best
 * position so far, where t runs from 0 to 1. Each follower moves half way to the salp before it.
 *
 * <p>The hybrid runs a cycle of the colony, then moves the sources that did not improve as one chain of salps. A
 * source keeps its new place if that is better.
 *
 * <p>Positions compete on their objective plus a price on the limits that they break. After each iteration the price
 * rises if the best position breaks a limit, and falls if it does not, so it suits any problem's scale. The price only
 * steers: the answer is the best position met within the limits, if there was one.
 */
public final class Swarm {
    private static final double PRICE_STEP = 1.2;
    private static final double PRICE_RANGE = 1e6;

    public enum Kind {
        BEES,
        SALPS,
        HYBRID
    }

    /**
     * How long a run is. It ends at whichever limit comes first.
     *
     * @param population the bees, employed and onlookers together, or the salps; at least 4
     */
    public record Effort(int population, int iterations, long evaluations) {
        public Effort {
            if (population < 4 || iterations < 1 || evaluations < population) {
                throw new IllegalArgumentException(
                        "a search needs a population of 4, one iteration, and one evaluation for each member");
            }
        }
    }

    /** @param excess by how much limits are broken in all; 0 if none is */
    public record Score(double objective, double excess) {
        /** Of a position that cannot be evaluated. */
        public static final Score WORST = new Score(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    private record Place(double[] position, Score score) {}

    private static final class Member {
        private Place place;
        private int failures;

        Member(Place place) {
            this.place = place;
        }
    }

    private final int dimensions;
    private final Function<double[], Score> scores;
    private final Effort effort;
    private final SplittableRandom random;

    /** As a share of the objective, for each unit of excess. */
    private double price = 1;

    private Place cheapest;
    private Place answer;
    private long evaluations;

    public Swarm(int dimensions, Function<double[], Score> scores, Effort effort, SplittableRandom random) {
        this.dimensions = dimensions;
        this.scores = scores;
        this.effort = effort;
        this.random = random;
        this.cheapest = new Place(anywhere(), Score.WORST);
        this.answer = cheapest;
    }

    /**
     * Searches, and returns the best position within the limits, or else the one that breaks them least.
     *
     * @param progress told of each further share of the run; the shares add up to 1
     */
    public double[] run(Kind kind, DoubleConsumer progress) {
        int size = kind == Kind.SALPS ? effort.population() : effort.population() / 2;
        List<Member> members = Stream.generate(() -> new Member(evaluate(anywhere())))
                .limit(size)
                .toList();
        double done = 0;
        for (int iteration = 1; done < 1; iteration++) {
            switch (kind) {
                case BEES -> cycle(members);
                case SALPS -> moveChain(members, done, false);
                case HYBRID -> moveChain(cycle(members), done, true);
            }
            reprice(members);
            double now =
                    Math.max((double) iteration / effort.iterations(), (double) evaluations / effort.evaluations());
            progress.accept(now - done);
            done = now;
        }
        return answer.position;
    }

    public long evaluations() {
        return evaluations;
    }

    /** Returns the sources that no bee improved. */
    private List<Member> cycle(List<Member> sources) {
        BitSet improved = new BitSet();
        for (int source = 0; source < sources.size(); source++) {
            improved.set(source, visit(sources, source));
        }
        double[] wheel = sources.stream().mapToDouble(this::fitness).toArray();
        for (int source = 1; source < wheel.length; source++) {
            wheel[source] += wheel[source - 1];
        }
        for (int onlooker = 0; onlooker < sources.size(); onlooker++) {
            int source = spin(wheel);
            improved.set(source, visit(sources, source) || improved.get(source));
        }
        for (Member source : sources) {
            if (source.failures > (long) sources.size() * dimensions) {
                move(source, anywhere(), false);
            }
        }
        return IntStream.range(0, sources.size())
                .filter(source -> !improved.get(source))
                .mapToObj(sources::get)
                .toList();
    }

    private double fitness(Member source) {
        double cost = cost(source.place);
        return cost >= 0 ? 1 / (1 + cost) : 1 - cost;
    }

    private int spin(double[] wheel) {
        double mark = random.nextDouble() * wheel[wheel.length - 1];
        int found = Arrays.binarySearch(wheel, mark);
        return Math.min(wheel.length - 1, found >= 0 ? found : -found - 1);
    }

    private boolean visit(List<Member> sources, int source) {
        Member member = sources.get(source);
        Member other = sources.get((source + 1 + random.nextInt(sources.size() - 1)) % sources.size());
        int j = random.nextInt(dimensions);
        double[] near = member.place.position.clone();
        near[j] = inside(near[j] + random.nextDouble(-1, 1) * (near[j] - other.place.position[j]));
        boolean better = move(member, near, true);
        member.failures += better ? 0 : 1;
        return better;
    }

    private void moveChain(List<Member> chain, double done, boolean onlyIfBetter) {
        double reach = 2 * Math.exp(-16 * done * done);
        double[] food = cheapest.position;
        double[] ahead = food;
        for (int salp = 0; salp < chain.size(); salp++) {
            Member member = chain.get(salp);
            double[] moved = new double[dimensions];
            for (int j = 0; j < dimensions; j++) {
                moved[j] = 2 * salp < chain.size()
                        ? inside(food[j] + reach * random.nextDouble(-1, 1))
                        : (member.place.position[j] + ahead[j]) / 2;
            }
            move(member, moved, onlyIfBetter);
            ahead = moved;
        }
    }

    private boolean move(Member member, double[] position, boolean onlyIfBetter) {
        Place found = evaluate(position);
        if (onlyIfBetter && cost(found) >= cost(member.place)) {
            return false;
        }
        member.place = found;
        member.failures = 0;
        return true;
    }

    /** Once the evaluations are spent, the rest of the iteration finds nothing. */
    private Place evaluate(double[] position) {
        if (evaluations == effort.evaluations()) {
            return new Place(position, Score.WORST);
        }
        evaluations++;
        Score score = scores.apply(position);
        Place found = new Place(position, score);
        keepIfCheapest(found);
        if (score.excess < answer.score.excess
                || (score.excess == answer.score.excess && score.objective < answer.score.objective)) {
            answer = found;
        }
        return found;
    }

    private void reprice(List<Member> members) {
        price = cheapest.score.excess > 0
                ? Math.min(PRICE_RANGE, price * PRICE_STEP)
                : Math.max(1 / PRICE_RANGE, price / PRICE_STEP);
        keepIfCheapest(answer);
        members.forEach(member -> keepIfCheapest(member.place));
    }

    private void keepIfCheapest(Place place) {
        if (cost(place) < cost(cheapest)) {
            cheapest = place;
        }
    }

    private double cost(Place place) {
        return place.score.objective + price * Math.abs(place.score.objective) * place.score.excess;
    }

    private double[] anywhere() {
        return random.doubles(dimensions).toArray();
    }

    private static double inside(double coordinate) {
        return Math.max(0, Math.min(1, coordinate));
    }
}
