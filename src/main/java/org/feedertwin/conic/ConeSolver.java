package org.feedertwin.conic;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Solves cone programs by an interior-point method.
 *
 * <p>It is thread-safe, and an answer never depends on earlier calls. It remembers the analysis of the last few sparsity
 * patterns, so keep one solver for a series of similar programs.
 */
public final class ConeSolver {
    private static final int REMEMBERED_PATTERNS = 4;

    private final ConeSettings settings;
    private final Deque<KktPattern> patterns = new ArrayDeque<>();

    public ConeSolver() {
        this(ConeSettings.DEFAULT);
    }

    public ConeSolver(ConeSettings settings) {
        this.settings = settings;
    }

    public ConeSolution solve(ConeProgram program) {
        return new InteriorPoint(program, patternOf(program), settings).solve();
    }

    KktPattern patternOf(ConeProgram program) {
        synchronized (patterns) {
            for (KktPattern known : patterns) {
                if (known.fits(program)) {
                    patterns.remove(known);
                    patterns.addFirst(known);
                    return known;
                }
            }
        }
        KktPattern pattern = new KktPattern(program);
        synchronized (patterns) {
            patterns.addFirst(pattern);
            if (patterns.size() > REMEMBERED_PATTERNS) {
                patterns.removeLast();
            }
        }
        return pattern;
    }
}
