package org.feedertwin.cli.print;

/** The process's exit statuses. */
public final class ExitStatus {
    public static final int DONE = 0;
    public static final int BUG = 1;
    public static final int BAD_INPUT = 2;

    /** A power flow diverged, or an optimiser found no solution within limits. */
    public static final int NO_SOLUTION = 3;

    private ExitStatus() {}
}
