package org.feedertwin.benchmark;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryUsage;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.feedertwin.dispatch.Dispatch;
import org.feedertwin.dispatch.Dispatcher;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.network.Feeder;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.runner.RunnerException;

/**
 * Reading a generated feeder and dispatching it once, at two sizes. The JVM is warm and its own memory is subtracted,
 * since a fixed cost would flatter the ratios.
 */
@State(Scope.Benchmark)
public class ScaleBenchmark {
    private static final String SMALL = "1000";
    private static final String LARGE = "10000";

    @Param(SMALL)
    public String subject;

    private Path file;

    @Setup
    public void write() throws IOException {
        file = GeneratedFeeder.write(Integer.parseInt(subject));
    }

    @Benchmark
    public Dispatch dispatch() {
        Feeder feeder = FeederLoader.load(file).feeder();
        return DecisionBenchmark.optimal(new Dispatcher(feeder).solve(GeneratedFeeder.noon(feeder)));
    }

    static List<Figure> figures(Timer timer) throws RunnerException, IOException {
        Times small = timer.times(ScaleBenchmark.class, "dispatch", SMALL);
        Times large = timer.times(ScaleBenchmark.class, "dispatch", LARGE);
        double growth = large.medianMs() / small.medianMs();
        // The first run also loads classes and their constants.
        peakMegabytes(SMALL);
        double smallMb = peakMegabytes(SMALL);
        double largeMb = peakMegabytes(LARGE);
        return List.of(
                new Figure(
                        "Reading and dispatching 10,000 customers",
                        large.toString(),
                        "1,000 customers " + small,
                        Figure.digits(growth) + " times the time",
                        Figure.verdict("At most 12 times", growth <= 12)),
                new Figure(
                        "Their peak of live heap",
                        Figure.digits(largeMb) + " MB",
                        "1,000 customers " + Figure.digits(smallMb) + " MB",
                        Figure.digits(largeMb / smallMb) + " times the memory",
                        Figure.verdict("At most 12 times", largeMb <= 12 * smallMb)));
    }

    /** Collects garbage again and again while the dispatch runs, and takes the most that survives. */
    private static double peakMegabytes(String customers) throws IOException {
        ScaleBenchmark state = new ScaleBenchmark();
        state.subject = customers;
        state.write();
        long before = liveBytes();
        long peak = before;
        CompletableFuture<Dispatch> running = CompletableFuture.supplyAsync(state::dispatch);
        while (!running.isDone()) {
            // The dispatch gets as much time as the collection took.
            long start = System.nanoTime();
            peak = Math.max(peak, liveBytes());
            LockSupport.parkNanos(System.nanoTime() - start);
        }
        running.join();
        return (peak - before) / 1e6;
    }

    private static long liveBytes() {
        System.gc();
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .map(MemoryPoolMXBean::getCollectionUsage)
                .filter(Objects::nonNull)
                .mapToLong(MemoryUsage::getUsed)
                .sum();
    }
}
