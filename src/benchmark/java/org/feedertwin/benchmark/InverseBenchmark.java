package org.feedertwin.benchmark;

import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.function.Function;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.ojalgo.matrix.decomposition.LU;
import org.ojalgo.matrix.store.GenericStore;
import org.ojalgo.scalar.ComplexNumber;

/** The first inverse of a line's impedance, which every command pays for at its start. It must be the first row to run. */
final class InverseBenchmark {
    private InverseBenchmark() {}

    static List<Figure> figures() {
        ComplexMatrix ohms = ComplexMatrix.symmetric(3, new Complex(1, 2), new Complex(0.3, 0.5));
        double ms = cpuMs(ComplexMatrix::inverse, ohms);
        double theirMs = cpuMs(InverseBenchmark::byOjAlgo, ohms);
        double entry = byOjAlgo(ComplexMatrix.symmetric(2, Complex.ZERO, new Complex(0, 1)))
                .getImaginary();
        return List.of(new Figure(
                "A JVM's first inverse of a 3 by 3 impedance",
                Figure.time(ms),
                "ojAlgo " + Figure.time(theirMs),
                "for the -1 in the inverse of [0 j; j 0], ojAlgo gives " + entry,
                ""));
    }

    private static ComplexNumber byOjAlgo(ComplexMatrix matrix) {
        int size = matrix.size();
        GenericStore<ComplexNumber> store = GenericStore.C128.make(size, size);
        for (int i = 0; i < size * size; i++) {
            Complex entry = matrix.get(i / size, i % size);
            store.set(i / size, i % size, ComplexNumber.of(entry.re(), entry.im()));
        }
        LU<ComplexNumber> factors = LU.C128.make(size, size);
        factors.decompose(store);
        return factors.getInverse().get(0, 1);
    }

    private static double cpuMs(Function<ComplexMatrix, Object> work, ComplexMatrix matrix) {
        long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        work.apply(matrix);
        return (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start) / 1e6;
    }
}
