package org.feedertwin.format.opendss.syntax;

import org.feedertwin.format.InputException;

/** Why something cannot be read. Whoever knows the place turns it into an {@link InputException}. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public Refusal(String cause) {
        super(cause, null, false, false);
    }

    /** Something that OpenDSS has, and that would change the result if it were passed over. */
    public static Refusal unsupported(String what) {
        return new Refusal(what + " is not supported, and leaving it out would change the result");
    }

    /** The same cause, said of a subject such as an element or a property. */
    public Refusal of(String subject) {
        return new Refusal(subject + ": " + getMessage());
    }

    public InputException at(Location where) {
        return new InputException(where.file(), where.line(), String.valueOf(getMessage()));
    }
}
