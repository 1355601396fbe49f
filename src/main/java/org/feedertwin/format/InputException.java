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
}
