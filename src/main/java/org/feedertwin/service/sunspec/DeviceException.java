package org.feedertwin.service.sunspec;

/** What went wrong with a device, in words for its operator. */
public final class DeviceException extends Exception {
    private static final long serialVersionUID = 1L;

    public DeviceException(String reason) {
        super(reason);
    }
}
