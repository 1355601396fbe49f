/**
 * The benchmarks, which {@code mvn -Pbenchmark} runs: see {@link org.feedertwin.benchmark.Benchmarks}. They time the
 * product beside ECOS, PowSyBl and ojAlgo, and none of this code or its libraries goes into the jar.
 */
@NullMarked
package org.feedertwin.benchmark;

import org.jspecify.annotations.NullMarked;
