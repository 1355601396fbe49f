package org.feedertwin.benchmark;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.feedertwin.conic.ConeProgram;
import org.feedertwin.conic.SparseRows;
import org.ojalgo.matrix.store.R064CSC;

/** The matrix [P + δ, Aᵀ; A, −W² − δ] of a program, where W is 0 for an equality and 1 for other rows, as in a first step. */
record NewtonMatrix(int variables, int[] starts, int[] columns, double[] entries, double[] diagonal) {
    static NewtonMatrix of(ConeProgram program, double shift) {
        int n = program.variables();
        int[] starts = new int[n + program.rows() + 1];
        double[] diagonal = new double[n + program.rows()];
        IntStream.Builder columns = IntStream.builder();
        DoubleStream.Builder entries = DoubleStream.builder();
        for (int i = 0; i < diagonal.length; i++) {
            SparseRows part = i < n ? program.p() : program.a();
            int row = i < n ? i : i - n;
            diagonal[i] = i < n ? shift : row < program.equalities() ? -shift : -1 - shift;
            starts[i + 1] = starts[i];
            for (int k = part.start(row); k < part.start(row + 1); k++) {
                if (part.column(k) == i) {
                    diagonal[i] += part.value(k);
                } else {
                    columns.add(part.column(k));
                    entries.add(part.value(k));
                    starts[i + 1]++;
                }
            }
        }
        return new NewtonMatrix(
                n, starts, columns.build().toArray(), entries.build().toArray(), diagonal);
    }

    int size() {
        return diagonal.length;
    }

    /** The upper triangle as ojAlgo takes it, with each unknown moved to its rank. */
    R064CSC upper(int[] ranks) {
        R064CSC.Builder upper = R064CSC.newBuilder(size(), size());
        for (int i = 0; i < size(); i++) {
            upper.set(ranks[i], ranks[i], diagonal[i]);
            for (int k = starts[i]; k < starts[i + 1]; k++) {
                upper.set(Math.min(ranks[i], ranks[columns[k]]), Math.max(ranks[i], ranks[columns[k]]), entries[k]);
            }
        }
        return upper.build();
    }
}
