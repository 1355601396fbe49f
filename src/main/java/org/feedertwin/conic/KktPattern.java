package org.feedertwin.conic;

import java.util.Arrays;
import org.feedertwin.conic.ldl.LdlPattern;

/**
 * Where the entries of a program's Newton matrix stand, and their symbolic factorisation. It is immutable, and serves
 * every program of the same pattern.
 *
 * <p>The unknowns are the variables and then the rows. The strict lower triangle is kept by rows. Since the rows of a
 * cone are rotated into one another, each has a place for every variable that any of them uses.
 */
final class KktPattern {
    final int[] starts;
    final int[] columns;
    /** For each entry of A, its place among {@link #columns}. */
    final int[] placeOfA;

    final LdlPattern factors;
    private final ConeProgram example;

    KktPattern(ConeProgram program) {
        example = program;
        int n = program.variables();
        starts = new int[n + program.rows() + 1];
        placeOfA = new int[program.a.entries()];
        int[] found = new int[program.p.entries() + program.a.entries()];
        int size = 0;
        for (int i = 0; i < n; i++) {
            for (int k = program.p.starts[i]; k < program.p.starts[i + 1]; k++) {
                if (program.p.columns[k] != i) {
                    found[size++] = program.p.columns[k];
                }
            }
            starts[i + 1] = size;
        }
        for (int i = 0; i < program.coneStarts[0]; i++) {
            for (int k = program.a.starts[i]; k < program.a.starts[i + 1]; k++) {
                placeOfA[k] = size;
                found[size++] = program.a.columns[k];
            }
            starts[n + i + 1] = size;
        }
        columns = withCones(program, found);
        factors = new LdlPattern(starts, columns, n);
    }

    private int[] withCones(ConeProgram program, int[] before) {
        int n = program.variables();
        SparseRows a = program.a;
        int[] found = before;
        int[] rank = new int[n];
        Arrays.fill(rank, -1);
        int[] used = new int[n];
        for (int cone = 0; cone + 1 < program.coneStarts.length; cone++) {
            int from = program.coneStarts[cone];
            int to = program.coneStarts[cone + 1];
            int width = 0;
            for (int k = a.starts[from]; k < a.starts[to]; k++) {
                if (rank[a.columns[k]] < 0) {
                    rank[a.columns[k]] = width;
                    used[width++] = a.columns[k];
                }
            }
            int needed = Math.addExact(starts[n + from], Math.multiplyExact(width, to - from));
            if (needed > found.length) {
                found = Arrays.copyOf(found, Math.max(needed, 2 * found.length));
            }
            for (int i = from; i < to; i++) {
                System.arraycopy(used, 0, found, starts[n + i], width);
                starts[n + i + 1] = starts[n + i] + width;
                for (int k = a.starts[i]; k < a.starts[i + 1]; k++) {
                    placeOfA[k] = starts[n + i] + rank[a.columns[k]];
                }
            }
            for (int k = 0; k < width; k++) {
                rank[used[k]] = -1;
            }
        }
        return Arrays.copyOf(found, starts[starts.length - 1]);
    }

    boolean fits(ConeProgram program) {
        return example.hasPatternOf(program);
    }
}
