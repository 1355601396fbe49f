package org.feedertwin.service.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.testing.Feeders;
import org.feedertwin.twin.Event;
import org.feedertwin.twin.Receipt;
import org.feedertwin.twin.Step;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.estimate.Memory;
import org.feedertwin.twin.intake.Inbox;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.OperatorAct;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The order of solves that wait behind one which holds the only place. */
class SolveQueueTest {
    private static final Instant NOON = Instant.parse("2025-06-02T12:00:00Z");
    private static final Event DUE = new Event.Tick(NOON.plus(Duration.ofHours(2)));
    private static final Duration NEVER = Duration.ofHours(1);
    private static final VoltageLimits LIMITS = VoltageLimits.of(0.9, 1.1);
    private static final Feeder FEEDER = Feeders.street(1, 4, 0).withRules(Feeder.Rules.DEFAULT.withVoltage(LIMITS));

    private final CompletableFuture<Void> held = new CompletableFuture<>();
    private final CompletableFuture<Void> released = new CompletableFuture<>();
    private final List<String> solved = new CopyOnWriteArrayList<>();
    private final List<CompletableFuture<Step>> results = new ArrayList<>();
    private final SolveQueue queue = new SolveQueue(new Solver(NEVER, this::step), 1, NEVER);

    private Step step(Twin twin, TwinState state, Event event) {
        if (!held.complete(null)) {
            solved.add(twin.feeder().id());
        }
        released.join();
        return new Step(state, Receipt.NONE, List.of());
    }

    @BeforeEach
    void holdThePlace() {
        add("holder", null);
        assertThat(held).succeedsWithin(Duration.ofMinutes(1));
    }

    @AfterEach
    void close() {
        released.complete(null);
        queue.close();
    }

    @Test
    void feedersNearEitherLimitGoFirst() {
        add("far", decision(0.99, 1.01, 0));
        add("low", decision(0.925, 1.0, 0));
        add("high", decision(1.0, 1.1, 0));

        assertThat(order()).containsExactly("high", "low", "far");
    }

    @Test
    void aSolveThatHasWaitedOutItsPatienceIsNotPassed() throws InterruptedException {
        Decision nearly = decision(1.0, 1.09999, 0);
        add("earlier", nearly);
        Thread.sleep(Urgency.patience(LIMITS, nearly, DUE).toMillis() + 1);
        add("later", decision(1.0, 1.1, 0));

        assertThat(order()).containsExactly("earlier", "later");
    }

    @Test
    void aCancelledSolveIsSparedAndTakesNoOthersTurn() {
        add("far", decision(0.99, 1.01, 0));
        add("cancelled", null);
        results.remove(results.size() - 1).cancel(false);

        assertThat(order()).containsExactly("far");
    }

    @Test
    void onlyAFeederKnownToHaveRoomIsPatient() {
        Decision far = decision(0.99, 1.01, 0);
        var narrowAtOneBus = new VoltageLimits(LIMITS.general(), Map.of("b1", new VoltageLimits.Band(0.95, 1.01)));
        var fallback =
                new Decision(1, NOON, NOON, Mode.ACTIVE, Decision.Status.FALLBACK, 0.99, 1.01, 0.0, 0.0, 0, List.of());

        assertThat(Urgency.patience(LIMITS, far, DUE)).isEqualTo(Urgency.MOST_PATIENCE);
        assertThat(Urgency.patience(LIMITS, null, DUE)).isZero();
        assertThat(Urgency.patience(LIMITS, fallback, DUE)).isZero();
        assertThat(Urgency.patience(LIMITS, decision(0.99, 1.01, 5), DUE)).isZero();
        assertThat(Urgency.patience(narrowAtOneBus, far, DUE)).isZero();
        assertThat(Urgency.patience(LIMITS, far, new Event.Act(NOON, new OperatorAct.ResetLearning())))
                .isZero();
    }

    private void add(String id, Decision last) {
        var state = new TwinState(1, Mode.ACTIVE, List.of(), last, List.of(), Inbox.EMPTY, Memory.EMPTY);
        Event event = last == null ? new Event.Start(NOON, NOON) : DUE;
        results.add(queue.add(id, new Twin(FEEDER.withId(id), TwinSettings.DEFAULT), state, event));
    }

    private List<String> order() {
        released.complete(null);
        assertThat(results).allSatisfy(result -> assertThat(result).succeedsWithin(Duration.ofMinutes(1)));
        return solved;
    }

    private static Decision decision(double lowestPu, double highestPu, double curtailedKw) {
        return new Decision(
                1,
                NOON,
                NOON.plus(Duration.ofMinutes(30)),
                Mode.ACTIVE,
                Decision.Status.OPTIMAL,
                lowestPu,
                highestPu,
                curtailedKw,
                0.0,
                0,
                List.of());
    }
}
