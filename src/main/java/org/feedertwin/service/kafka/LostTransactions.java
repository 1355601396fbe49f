package org.feedertwin.service.kafka;

import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeConsumerGroupsOptions;
import org.apache.kafka.clients.admin.FenceProducersOptions;
import org.apache.kafka.clients.admin.ListTransactionsOptions;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.common.KafkaException;
import org.feedertwin.service.Threads;
import org.jboss.logging.Logger;

/**
 * Aborts the transactions that a lost instance has left open. Its feeders cannot be restored until they end, and the
 * brokers would take up to 20 s to end them. An abort is always safe: an instance that still lives joins again.
 */
final class LostTransactions implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(LostTransactions.class);

    /** Just under the least time in which the group gives an instance up. A live one commits ten times a second. */
    private static final Duration LEAST_AGE = Duration.ofSeconds(5);

    private static final Duration PAUSE = Duration.ofMillis(250);
    private static final int TIMEOUT_MS = 2_000;

    private final KafkaSettings settings;
    private final String group;

    /** Streams names a thread's transactions by its process, and by default its clients too. */
    private final Pattern ours;

    private final Thread thread = Threads.named("lost-transactions").newThread(this::run);
    private volatile boolean moving;

    LostTransactions(KafkaSettings settings) {
        this.settings = settings;
        group = settings.topics().namespace();
        ours = Pattern.compile("(" + Pattern.quote(group) + "-[\\p{XDigit}-]{36})-\\d+");
    }

    void start() {
        thread.start();
    }

    /** It looks only while feeders are moving between instances. */
    void feedersAreMoving(boolean now) {
        moving = now;
    }

    private void run() {
        try {
            while (true) {
                TimeUnit.MILLISECONDS.sleep(PAUSE.toMillis());
                if (moving) {
                    abortWhileMoving();
                }
            }
        } catch (InterruptedException closed) {
            Thread.currentThread().interrupt();
        }
    }

    private void abortWhileMoving() throws InterruptedException {
        Admin admin = null;
        try {
            admin = Admin.create(settings.admin());
            while (moving) {
                abort(admin);
                TimeUnit.MILLISECONDS.sleep(PAUSE.toMillis());
            }
        } catch (ExecutionException | KafkaException e) {
            LOG.debugf("Open transactions are left to time out: %s", Cluster.describe(e));
            TimeUnit.MILLISECONDS.sleep(TIMEOUT_MS);
        } finally {
            if (admin != null) {
                admin.close(Duration.ZERO);
            }
        }
    }

    private void abort(Admin admin) throws ExecutionException, InterruptedException {
        var old = new ListTransactionsOptions()
                .filterStates(List.of(TransactionState.ONGOING))
                .filterOnDuration(LEAST_AGE.toMillis())
                .timeoutMs(TIMEOUT_MS);
        List<Matcher> open = admin.listTransactions(old).all().get().stream()
                .map(TransactionListing::transactionalId)
                .map(ours::matcher)
                .filter(Matcher::matches)
                .toList();
        if (open.isEmpty()) {
            return;
        }
        Collection<MemberDescription> members = members(admin);
        List<String> lost = open.stream()
                .filter(id ->
                        members.stream().noneMatch(member -> member.clientId().startsWith(id.group(1))))
                .map(Matcher::group)
                .toList();
        if (!lost.isEmpty()) {
            admin.fenceProducers(lost, new FenceProducersOptions().timeoutMs(TIMEOUT_MS))
                    .all()
                    .get();
            LOG.infof("Aborted the open transactions of a lost instance: %s", lost);
        }
    }

    private Collection<MemberDescription> members(Admin admin) throws ExecutionException, InterruptedException {
        var options = new DescribeConsumerGroupsOptions().timeoutMs(TIMEOUT_MS);
        return admin.describeConsumerGroups(List.of(group), options).all().get().values().stream()
                .flatMap(described -> described.members().stream())
                .toList();
    }

    @Override
    public void close() {
        thread.interrupt();
    }
}
