package org.feedertwin.benchmark;

import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.openjdk.jmh.util.Statistics;

/**
 * Times one JMH method in a JVM of its own.
 *
 * @param quick only to see that everything runs: too short for the JIT compiler to finish
 */
record Timer(boolean quick) {
    /** The iterations' mean times, for a state whose parameter is called "subject". */
    Times times(Class<?> benchmark, String method, String subject) throws RunnerException {
        RunResult result = new Runner(new OptionsBuilder()
                        .include(Pattern.quote(benchmark.getName() + "." + method) + "$")
                        .param("subject", subject)
                        .mode(Mode.AverageTime)
                        .timeUnit(TimeUnit.MILLISECONDS)
                        .forks(1)
                        // On a virtual machine, the first touch of each page would cost more than the work.
                        .jvmArgsAppend("-Xms3g", "-Xmx3g", "-XX:+AlwaysPreTouch")
                        .warmupIterations(quick ? 1 : 2)
                        .warmupTime(TimeValue.seconds(quick ? 2 : 4))
                        .measurementIterations(quick ? 1 : 5)
                        .measurementTime(TimeValue.seconds(1))
                        .shouldFailOnError(true)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .runSingle();
        Statistics ms = result.getPrimaryResult().getStatistics();
        return new Times(ms.getPercentile(50), ms.getMin(), ms.getMax());
    }
}
