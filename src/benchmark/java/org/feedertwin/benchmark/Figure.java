package org.feedertwin.benchmark;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** One line of the table. */
record Figure(String work, String time, String beside, String result, String target) {
    /** A time beside another's, which it should beat by a factor. */
    static Figure race(String work, Times ours, String rival, Times theirs, String detail, double factor) {
        double ratio = theirs.medianMs() / ours.medianMs();
        String result = digits(ratio) + " times as fast; " + detail;
        String target = digits(factor) + " times as fast";
        return new Figure(work, ours.toString(), rival + " " + theirs, result, verdict(target, ratio >= factor));
    }

    /** A time against a guide, which depends on the machine. */
    static Figure alone(String work, Times ours, String detail, double guideMs) {
        return new Figure(
                work, ours.toString(), "", detail, verdict("About " + time(guideMs), ours.medianMs() <= guideMs));
    }

    static String verdict(String target, boolean met) {
        return target + (met ? ": met" : ": **missed**");
    }

    static String time(double ms) {
        return ms < 1000 ? digits(ms) + " ms" : digits(ms / 1000) + " s";
    }

    static String digits(double value) {
        return BigDecimal.valueOf(value)
                .round(new MathContext(3))
                .stripTrailingZeros()
                .toPlainString();
    }

    static String small(double value) {
        return String.format(Locale.ROOT, "%.0e", value);
    }

    String line() {
        return "| " + String.join(" | ", work, time, beside, result, target) + " |";
    }
}
