package org.feedertwin.format.opendss.syntax;

import org.feedertwin.format.InputException;

/** Why something cannot be read. Whoever knows the place turns it into an {@link InputException}. */
public final class ScriptFault extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public ScriptFault(String cause) {
        super(cause, null, false, false);
    }

    /** Something that OpenDSS has, and that would change the result if it were passed over. */
    public static ScriptFault unsupported(String what) {
        return new ScriptFault(what + " is not supported, and leaving it out would change the result");
    }

    /** The same cause, said of a subject such as an element or a property. */
    public ScriptFault of(String subject) {
        return new ScriptFault(subject + ": " + getMessage());
    }

    public InputException at(Location where) {
        return new InputException(where.file(), where.line(), String.valueOf(getMessage()));
    }
}
