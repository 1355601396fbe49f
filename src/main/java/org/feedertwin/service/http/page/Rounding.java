package org.feedertwin.service.http.page;

/** Keeps the page's data short: no chart shows a sixth decimal. */
final class Rounding {

    private Rounding() {}

    static double of(double value) {
        return Math.rint(value * 1e5) / 1e5;
    }
}
