package org.feedertwin.service;

/** The answer to a probe; {@code detail} says why, and never holds a secret. */
public record Health(boolean up, String detail) {
    public static Health up(String detail) {
        return new Health(true, detail);
    }

    public static Health down(String detail) {
        return new Health(false, detail);
    }
}
