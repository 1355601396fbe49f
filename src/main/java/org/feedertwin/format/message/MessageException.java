package org.feedertwin.format.message;

/** A payload that cannot be read. Its message is fit to send back as the reason. */
public final class MessageException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public MessageException(String reason) {
        super(reason);
    }
}
