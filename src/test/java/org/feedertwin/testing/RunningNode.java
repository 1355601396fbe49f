package org.feedertwin.testing;

import static org.feedertwin.testing.Eventually.eventually;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.FeederCatalog;
import org.feedertwin.service.FeederSources;
import org.feedertwin.service.Observer;
import org.feedertwin.service.host.ActRequest;
import org.feedertwin.service.host.Solver;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.service.node.MqttField;
import org.feedertwin.service.node.NodeSettings;
import org.feedertwin.service.node.SingleNode;
import org.feedertwin.service.store.Store;
import org.feedertwin.twin.Receipt;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinSettings;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.OperatorAct;

/** A single node in this process, with its store and solver, and a count of what it reports. */
public final class RunningNode implements AutoCloseable, Observer {
    /** Patient enough that a slow machine does not pass for a silent meter. */
    public static final TwinSettings EVENT_CLOCK =
            TwinSettings.DEFAULT.withClock(TwinSettings.Clock.EVENT).withQuiet(Duration.ofMinutes(10));

    private final Store store;
    private final Solver solver;
    private final SingleNode host;
    private final LongAdder unread = new LongAdder();
    private final LongAdder accepted = new LongAdder();

    /** What to start one with. By default it runs {@link TwoHomes} under the event clock. */
    public static final class Builder {
        private final Path data;
        private final MqttSettings broker;
        private FeederCatalog catalog = FeederCatalog.of(EVENT_CLOCK, TwoHomes.FEEDER);
        private NodeSettings settings = NodeSettings.DEFAULT;
        private Duration retention = Duration.ZERO;
        private Duration deadline = Duration.ofMinutes(10);
        private Solver.Steps steps = Twin::step;
        private Observer observer = Observer.NONE;

        private Builder(Path data, MqttSettings broker) {
            this.data = data;
            this.broker = broker;
        }

        public Builder serving(FeederCatalog chosen) {
            catalog = chosen;
            return this;
        }

        public Builder copies(Feeder feeder, int count) {
            return serving(new FeederCatalog(FeederSources.fixed(List.of(feeder)), EVENT_CLOCK, count));
        }

        public Builder limits(long backlogBytes, Duration stall) {
            settings = new NodeSettings(
                    null, settings.session(), settings.intervals(), backlogBytes, stall, settings.echo());
            return this;
        }

        public Builder echo(Duration patience) {
            settings = new NodeSettings(
                    null,
                    settings.session(),
                    settings.intervals(),
                    settings.backlogBytes(),
                    settings.stall(),
                    patience);
            return this;
        }

        public Builder intervals(long count) {
            settings = settings.with(null, count);
            return this;
        }

        public Builder retention(Duration chosen) {
            retention = chosen;
            return this;
        }

        public Builder deadline(Duration chosen) {
            deadline = chosen;
            return this;
        }

        public Builder steps(Solver.Steps chosen) {
            steps = chosen;
            return this;
        }

        public Builder observer(Observer chosen) {
            observer = chosen;
            return this;
        }

        public RunningNode start() {
            return new RunningNode(this);
        }

        public RunningNode ready() {
            return start().awaitReady();
        }
    }

    private RunningNode(Builder parts) {
        store = new Store(parts.data, parts.retention);
        solver = new Solver(parts.deadline, parts.steps);
        host = new SingleNode(
                parts.catalog, new MqttField(parts.broker, null, store, parts.settings), store, solver, parts.settings);
        host.start(Observer.all(List.of(this, parts.observer)));
    }

    public static Builder on(MqttSettings broker, Path data) {
        return new Builder(data, broker);
    }

    public static Builder on(Mosquitto broker, Path data) {
        return on(MqttSettings.anonymous(broker.url()), data);
    }

    public SingleNode host() {
        return host;
    }

    public RecordedAct apply(String feeder, OperatorAct act, String by) {
        return host.apply(feeder, new ActRequest(act, by, null));
    }

    public TwinState state(String feeder) {
        return host.feeder(feeder).orElseThrow().state();
    }

    public RunningNode awaitReady() {
        eventually().until(() -> host.readiness().up());
        return this;
    }

    public long unread() {
        return unread.sum();
    }

    @Override
    public void unread(String feeder, int count) {
        unread.add(count);
    }

    public long accepted() {
        return accepted.sum();
    }

    @Override
    public void received(String feeder, Receipt receipt) {
        accepted.add(receipt.accepted().size());
    }

    @Override
    public void close() {
        host.close();
        solver.close();
        store.close();
    }
}
