package org.feedertwin.format.table;

import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads numbers with a decimal point or comma, and with thousands set off by the other mark, a space or an apostrophe.
 * Only the likes of {@code 1,234} can be read in two ways; the file's other numbers settle those.
 */
final class Numbers {
    /** Which decimal marks a file's unambiguous numbers have. */
    record Marks(boolean point, boolean comma) {}

    private static final int LONGEST = 400;
    private static final Pattern PLAIN = Pattern.compile("[+-]?(\\d++\\.?+\\d*+|\\.\\d++)([eE][+-]?\\d++)?");
    private static final Pattern GROUPED = Pattern.compile(
            "([+-]?[1-9]\\d{0,2}([.,' \u00A0\u202F\u2009\u2019])\\d{3}(?:\\2\\d{3})*+)((?!\\2)[.,]\\d++)?");
    private static final int EXACT_DIGITS = 15;
    private static final double[] TENS =
            DoubleStream.iterate(1, ten -> ten * 10).limit(EXACT_DIGITS + 1).toArray();

    private final char separator;
    private final Supplier<Marks> survey;
    private @Nullable Marks marks;

    Numbers(char separator, Supplier<Marks> survey) {
        this.separator = separator;
        this.survey = survey;
    }

    /** NaN if the text is no finite number, or one that nothing settles. */
    double parse(String text) {
        if (!isAmbiguous(text)) {
            return unambiguous(text);
        }
        char mark = text.charAt(text.length() - 4);
        if (marks == null) {
            marks = survey.get();
        }
        boolean seen = mark == '.' ? marks.point() : marks.comma();
        boolean otherSeen = mark == '.' ? marks.comma() : marks.point();
        boolean usual = (mark == ',') == (separator == ';');
        if (otherSeen && !seen) {
            return usual && separator == ';' ? Double.NaN : unambiguous(text.replace(String.valueOf(mark), ""));
        }
        return usual || (seen && !otherSeen) ? unambiguous(text) : Double.NaN;
    }

    /** One to three digits, a mark, and three more. */
    static boolean isAmbiguous(String text) {
        int mark = text.length() - 4;
        if (mark < 1 || (text.charAt(mark) != '.' && text.charAt(mark) != ',')) {
            return false;
        }
        int first = "+-\u2212".indexOf(text.charAt(0)) >= 0 ? 1 : 0;
        if (mark == first || mark - first > 3 || text.charAt(first) == '0') {
            return false;
        }
        for (int at = first; at < text.length(); at++) {
            if (at != mark && !isDigit(text.charAt(at))) {
                return false;
            }
        }
        return true;
    }

    /** The decimal mark that a cell proves, or a space if it proves none. */
    static char markShown(String text) {
        int at = Math.max(text.lastIndexOf('.'), text.lastIndexOf(','));
        if (at < 0 || isAmbiguous(text) || Double.isNaN(unambiguous(text))) {
            return ' ';
        }
        return text.indexOf(text.charAt(at)) == at ? text.charAt(at) : ' ';
    }

    /** Takes a lone mark as the decimal one. */
    static double unambiguous(String text) {
        double quick = shortDecimal(text);
        if (!Double.isNaN(quick) || text.length() > LONGEST) {
            return quick;
        }
        String signed = text.replace('\u2212', '-');
        String plain = signed.replace(',', '.');
        if (!PLAIN.matcher(plain).matches()) {
            Matcher grouped = GROUPED.matcher(signed);
            if (!grouped.matches()) {
                return Double.NaN;
            }
            String fraction = grouped.group(3) == null ? "" : grouped.group(3).replace(',', '.');
            plain = grouped.group(1).replace(grouped.group(2), "") + fraction;
        }
        double value = Double.parseDouble(plain);
        return Double.isFinite(value) ? value : Double.NaN;
    }

    /** Nearly every cell. Up to 15 digits and a power of ten are exact doubles, so their quotient is rounded right. */
    private static double shortDecimal(String text) {
        boolean negative = text.startsWith("-");
        long digits = 0;
        int count = 0;
        int beforeMark = -1;
        for (int at = negative ? 1 : 0; at < text.length(); at++) {
            char c = text.charAt(at);
            if (isDigit(c) && count < EXACT_DIGITS) {
                digits = 10 * digits + (c - '0');
                count++;
            } else if ((c == '.' || c == ',') && beforeMark < 0) {
                beforeMark = count;
            } else {
                return Double.NaN;
            }
        }
        return count == 0 ? Double.NaN : (negative ? -digits : digits) / TENS[beforeMark < 0 ? 0 : count - beforeMark];
    }

    private static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }
}
