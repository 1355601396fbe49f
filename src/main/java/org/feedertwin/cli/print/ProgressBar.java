package org.feedertwin.cli.print;

import java.io.PrintWriter;
import java.time.Duration;

/**
 * Progress on standard error, from any thread. A terminal gets one line that is redrawn; a log gets a line now and
 * then. Work that ends quickly shows nothing.
 */
public final class ProgressBar implements AutoCloseable {
    private static final int WIDTH = 24;

    private final PrintWriter err;
    private final String label;
    private final long total;

    @SuppressWarnings("SystemConsoleNull") // Only JDK 22 to 24 give a console that is no terminal.
    private final boolean terminal = System.console() != null;

    private final long pauseNanos = Duration.ofMillis(terminal ? 200 : 5000).toNanos();
    private final long startNanos = System.nanoTime();
    private long shownNanos = startNanos;
    private int shownLength;
    private long done;

    /** @param total the number of steps, or 0 for work that reports only through {@link #status} */
    ProgressBar(PrintWriter err, String label, long total) {
        this.err = err;
        this.label = label;
        this.total = total;
    }

    public synchronized void step() {
        done++;
        if (total > 0 && isDue()) {
            double share = Math.min(1, (double) done / total);
            int filled = (int) (share * WIDTH);
            long secondsLeft = Math.round((System.nanoTime() - startNanos) / 1e9 * (1 - share) / share);
            // At first the time is mostly that of setting up, and says little about the rest.
            String estimate = filled == 0 ? "" : ", " + secondsLeft + " s left";
            show("[" + "#".repeat(filled) + "-".repeat(WIDTH - filled) + "] " + done + "/" + total + estimate);
        }
    }

    public synchronized void status(String text) {
        if (isDue()) {
            show(text);
        }
    }

    private boolean isDue() {
        return System.nanoTime() - shownNanos >= pauseNanos;
    }

    private void show(String text) {
        String line = label + " " + text;
        if (terminal) {
            err.print("\r" + line + " ".repeat(Math.max(0, shownLength - line.length())));
            shownLength = line.length();
        } else {
            err.println(line);
        }
        err.flush();
        shownNanos = System.nanoTime();
    }

    @Override
    public synchronized void close() {
        if (shownLength > 0) {
            err.print("\r" + " ".repeat(shownLength) + "\r");
            err.flush();
            shownLength = 0;
        }
    }
}
