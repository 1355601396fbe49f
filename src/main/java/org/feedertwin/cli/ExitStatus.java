package org.feedertwin.cli;

/** The process's exit statuses. */
final class ExitStatus {
    static final int DONE = 0;
    static final int BUG = 1;
    static final int BAD_INPUT = 2;

    /** A power flow diverged, or an optimiser found no solution within limits. */
    static final int NO_SOLUTION = 3;

    private ExitStatus() {}
}
