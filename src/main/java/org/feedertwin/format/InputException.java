package org.feedertwin.format;

import java.nio.file.Path;

/** Bad input. The message is complete as it stands: the file, the line where there is one, and the cause. */
public final class InputException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** A fault that belongs to no file, such as a wrong option. */
    public InputException(String cause) {
        super(cause);
    }

    /** A fault of a file as a whole. */
    public InputException(Path file, String cause) {
        super(file + ": " + cause);
    }

    /** A fault at a line, counted from 1. */
    public InputException(Path file, long line, String cause) {
        super(file + ":" + line + ": " + cause);
    }

    /** What to say of an input that is within the stated limits, but not within this heap. */
    public static String outOfMemory() {
        return "more than the " + (Runtime.getRuntime().maxMemory() >> 20)
                + " MB of memory that Java may use here; allow more with -Xmx, as in JAVA_TOOL_OPTIONS=-Xmx4g";
    }
}
