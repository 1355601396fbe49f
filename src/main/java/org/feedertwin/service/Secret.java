package org.feedertwin.service;

import java.nio.charset.StandardCharsets;

/** A password or token, which no log or {@code toString} of a record can give away. */
public final class Secret {
    private final String value;

    public Secret(String value) {
        this.value = value;
    }

    public String reveal() {
        return value;
    }

    /** Takes the same time wherever the two differ. */
    public boolean matches(byte[] offered) {
        return java.security.MessageDigest.isEqual(offered, value.getBytes(StandardCharsets.UTF_8));
    }

    @Override
    public String toString() {
        return "(secret)";
    }
}
