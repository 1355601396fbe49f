package org.feedertwin.service.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.logging.Level;
import java.util.stream.IntStream;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.DecodedPayload;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.format.message.Rejection;
import org.feedertwin.format.message.StateJson;
import org.feedertwin.service.Observer;
import org.feedertwin.service.history.DayTotals;
import org.feedertwin.testing.RunningNode;
import org.feedertwin.testing.TwoHomes;
import org.feedertwin.twin.Event;
import org.feedertwin.twin.Step;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.OperatorAct;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * The host core under seeded schedules of crashes, store errors, slow and failing solves, and readings that come twice or
 * out of order. The checks are the contract's rules for sequences and acts.
 */
class HostSimulationTest {
    private static final Twin TWIN = new Twin(TwoHomes.FEEDER, RunningNode.EVENT_CLOCK);
    private static final int INTERVALS = 5;

    @BeforeAll
    static void silence() {
        java.util.logging.Logger.getLogger(FeederWorker.class.getName()).setLevel(Level.OFF);
    }

    @Test
    void threeHundredSchedules() {
        IntStream.range(0, 300).forEach(seed -> new Schedule(seed).run());
    }

    @Test
    @Tag("long")
    void tenThousandSchedules() {
        IntStream.range(300, 10_300).parallel().forEach(seed -> new Schedule(seed).run());
    }

    private static final class Crash extends Error {
        private static final long serialVersionUID = 1L;
    }

    private static final class Schedule implements FeederStorage, FieldLink {
        private final int seed;
        private final Random random;

        // What outlasts a crash.
        private final List<JournalEntry> journal = new ArrayList<>();
        private final List<Reading> stored = new ArrayList<>();
        private final List<RecordedAct> acts = new ArrayList<>();
        private final Map<Long, Decision> decisions = new HashMap<>();
        private byte[] state = StateJson.write(TwinState.INITIAL);
        private long saved;

        // What the outside has seen.
        private final Map<String, String> payloads = new HashMap<>();
        private final Map<String, ActRequest> asked = new LinkedHashMap<>();
        private long heardSequence;

        private final Deque<Runnable> solves = new ArrayDeque<>();
        private FeederWorker worker;
        private long position;
        private boolean faults = true;
        private Instant now = TwoHomes.start(INTERVALS + 1);

        Schedule(int seed) {
            this.seed = seed;
            random = new Random(seed);
            restart();
        }

        void run() {
            Deque<JournalEntry> wire = new ArrayDeque<>(messages());
            while (!wire.isEmpty()) {
                now = now.plusSeconds(1);
                switch (random.nextInt(12)) {
                    case 0 -> ask();
                    case 1 ->
                        asked.values().stream()
                                .skip(random.nextInt(asked.size() + 1))
                                .findFirst()
                                .ifPresent(request -> request.abandon("too slow"));
                    case 2 -> worker.republish();
                    case 3, 4, 5 -> Optional.ofNullable(solves.poll()).ifPresent(Runnable::run);
                    default -> {
                        JournalEntry sent = wire.poll();
                        journal.add(
                                new JournalEntry(journal.size() + 1, now, sent.topic(), sent.payload(), null, false));
                    }
                }
                advance();
            }
            faults = false;
            do {
                Optional.ofNullable(solves.poll()).ifPresent(Runnable::run);
            } while (worker.advance(Integer.MAX_VALUE) || !solves.isEmpty());
            worker.save();
            check();
        }

        /** Each reading once or twice, up to a few places out of order, with junk among them. */
        private List<JournalEntry> messages() {
            Map<Double, JournalEntry> byTime = new TreeMap<>();
            for (int k = 0; k < INTERVALS; k++) {
                for (String meter : List.of("home1", "home2", "pv1", "pv2")) {
                    String topic = "feedertwin/v1/lane/telemetry/" + meter;
                    byte[] payload = TwoHomes.reading(TwoHomes.start(k), 1 + k).getBytes(StandardCharsets.UTF_8);
                    for (int copies = 1 + random.nextInt(2); copies > 0; copies--) {
                        byTime.put(k + 1.3 * random.nextDouble(), JournalEntry.of(now, topic, payload));
                    }
                    byTime.put(k + random.nextDouble(), JournalEntry.of(now, topic, new byte[] {'?'}));
                }
            }
            return List.copyOf(byTime.values());
        }

        private void ask() {
            String by = "operator " + asked.size();
            var request = new ActRequest(
                    random.nextBoolean()
                            ? new OperatorAct.SetMode(Mode.values()[random.nextInt(3)])
                            : new OperatorAct.OverrideDevice(
                                    "pv1",
                                    random.nextInt(4) == 0 ? 999.0 : random.nextInt(5),
                                    0,
                                    now.plus(Duration.ofDays(9))),
                    by,
                    null);
            asked.put(by, request);
            worker.request(request);
        }

        private void advance() {
            try {
                mayCrash();
                worker.advance(1 + random.nextInt(6));
            } catch (Crash crash) {
                asked.values().forEach(request -> request.abandon("the process died"));
                restart();
            } catch (UncheckedIOException refused) {
                assertThat(worker.view(null).state().sequence())
                        .as("seed %d", seed)
                        .isEqualTo(StateJson.read(state, TwinState.class).sequence());
            }
        }

        private void restart() {
            solves.clear();
            position = saved;
            worker = new FeederWorker(
                    TwoHomes.ID,
                    TWIN,
                    StateJson.read(state, TwinState.class),
                    this,
                    this,
                    new FeederWorker.Shared(this::solve, Observer.NONE, () -> now, Long.MAX_VALUE));
            worker.republish();
        }

        /** Now and then one passes its deadline, so that the same event can give other commands after a crash. */
        private CompletableFuture<Step> solve(String feeder, Twin twin, TwinState before, Event event) {
            Event met = random.nextInt(3) == 0 ? event : new Event.MissedDeadline(event.now(), event);
            return CompletableFuture.supplyAsync(() -> twin.step(before, met), solves::add);
        }

        private void mayCrash() {
            if (faults && random.nextInt(25) == 0) {
                throw new Crash();
            }
        }

        private void mayFail() {
            if (faults && random.nextInt(15) == 0) {
                throw new UncheckedIOException(new IOException("no room"));
            }
        }

        @Override
        public Optional<JournalEntry> next() {
            mayFail();
            return journal.stream().skip(position).findFirst();
        }

        @Override
        public void taken(JournalEntry entry, boolean matters) {
            position = entry.position();
        }

        @Override
        public long position() {
            return position;
        }

        @Override
        public void save(Checkpoint checkpoint) {
            mayCrash();
            mayFail();
            state = StateJson.write(checkpoint.state());
            saved = checkpoint.position();
            stored.addAll(checkpoint.readings());
            checkpoint
                    .records()
                    .forEach(made -> assertThat(decisions.put(made.decision().sequence(), made.decision()))
                            .as("seed %d: a sequence is stored twice", seed)
                            .isNull());
            Optional.ofNullable(checkpoint.act()).ifPresent(acts::add);
            mayCrash();
        }

        @Override
        public Optional<DayTotals> day(LocalDate date) {
            return Optional.empty();
        }

        @Override
        public DecodedPayload decode(JournalEntry entry, ZoneId zone) {
            return entry.read(zone);
        }

        @Override
        public void send(Decision decision, List<Command> commands) {
            assertThat(decision)
                    .as("seed %d: published only once stored", seed)
                    .isEqualTo(decisions.get(decision.sequence()));
            assertThat(decision.sequence()).as("seed %d", seed).isGreaterThanOrEqualTo(heardSequence);
            assertThat(commands).as("seed %d", seed).hasSize(decision.mode() == Mode.SHADOW ? 0 : 2);
            heardSequence = decision.sequence();
            for (Command command : commands) {
                mayCrash();
                String payload = new String(CommandJson.write(command), StandardCharsets.UTF_8);
                assertThat(payloads.computeIfAbsent(command.device() + command.sequence(), first -> payload))
                        .as("seed %d", seed)
                        .isEqualTo(payload);
            }
        }

        @Override
        public void reject(Rejection rejection) {
            mayCrash();
        }

        @Override
        public boolean hasCaughtUp(Instant due, Instant time) {
            return true;
        }

        @Override
        public List<Alarm> alarms() {
            return List.of();
        }

        private void check() {
            TwinState last = StateJson.read(state, TwinState.class);
            assertThat(stored.stream()
                            .map(reading -> reading.device() + reading.start())
                            .distinct())
                    .as("seed %d: no reading is lost", seed)
                    .hasSize(4 * INTERVALS);
            assertThat(heardSequence)
                    .as("seed %d", seed)
                    .isEqualTo(last.sequence())
                    .isEqualTo(decisions.size());
            assertThat(decisions.values())
                    .as("seed %d", seed)
                    .extracting(Decision::validFrom)
                    .contains(TwoHomes.start(INTERVALS));
            assertThat(last.mode())
                    .as("seed %d", seed)
                    .isEqualTo(acts.stream()
                            .map(RecordedAct::act)
                            .filter(OperatorAct.SetMode.class::isInstance)
                            .map(act -> ((OperatorAct.SetMode) act).mode())
                            .reduce(Mode.ACTIVE, (older, newer) -> newer));
            asked.forEach((by, request) -> {
                long done = acts.stream().filter(act -> act.by().equals(by)).count();
                String answer = request.answer()
                        .handle((act, failure) -> failure == null ? "confirmed" : failure.getMessage())
                        .getNow("unanswered");
                assertThat(answer).as("seed %d", seed).isNotEqualTo("unanswered");
                assertThat(done)
                        .as("seed %d: %s", seed, answer)
                        .isBetween(
                                answer.equals("confirmed") ? 1L : 0L,
                                answer.equals("confirmed") || answer.contains("look at") ? 1L : 0L);
            });
        }
    }
}
