package org.feedertwin.format.opendss.syntax;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.feedertwin.format.Names;
import org.feedertwin.network.Complex;

/**
 * The text of one value, and its readings as a number, a choice, an array or a matrix.
 *
 * @param quoted whether it stood in quotes or brackets, which makes a number an expression
 */
public record Value(String text, boolean quoted) {
    /** Far above any physical quantity, and far enough below the largest double that products stay finite. */
    private static final double MAX_MAGNITUDE = 1e30;

    private static final int SURE_LETTERS = 3;
    private static final Pattern DECIMAL_COMMA = Pattern.compile("[-+]?\\d+,\\d+([eE][-+]?\\d+)?");

    public String word() {
        return Names.normal(text);
    }

    public boolean isEmpty() {
        return text.isEmpty();
    }

    public double number() {
        double number = quoted ? Rpn.evaluate(items()) : literal(text);
        if (!(Math.abs(number) <= MAX_MAGNITUDE)) {
            throw new ScriptFault(this + (Double.isNaN(number) ? " is not a number" : " is too large"));
        }
        return number;
    }

    /** A number in decimal or exponent form, else NaN. */
    static double literal(String text) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if ((c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E') {
                return Double.NaN;
            }
        }
        try {
            return Double.parseDouble(text);
        } catch (NumberFormatException e) {
            return Double.NaN;
        }
    }

    /** Whether this could be one number with a decimal comma, though in OpenDSS it is two. */
    public static boolean hasDecimalComma(String text) {
        return text.indexOf(',') > 0 && DECIMAL_COMMA.matcher(text).matches();
    }

    public double positive() {
        double number = number();
        if (number <= 0) {
            throw new ScriptFault("must be above zero, not " + this);
        }
        return number;
    }

    public double notNegative() {
        double number = number();
        if (number < 0) {
            throw new ScriptFault("must not be negative, as " + this + " is");
        }
        return number;
    }

    public double powerFactor() {
        double number = number();
        if (number == 0 || Math.abs(number) > 1) {
            throw new ScriptFault("a power factor lies between -1 and 1 and is not 0, unlike " + this);
        }
        return number;
    }

    public int integer(int min, int max) {
        double number = Math.rint(number());
        if (number < min || number > max) {
            throw new ScriptFault("must be from " + min + " to " + max + ", not " + this);
        }
        return (int) number;
    }

    public boolean isYes() {
        return choice("yes", "true", "no", "false") < 2;
    }

    /**
     * The position of the option that shares the longest beginning with this value; the first, among equals. The value
     * may be cut short or run on, but may differ from the option only after three letters.
     */
    public int choice(String... options) {
        String word = word();
        int best = -1;
        int longest = 0;
        for (int option = 0; option < options.length; option++) {
            int shorter = Math.min(word.length(), options[option].length());
            int shared = 0;
            while (shared < shorter && word.charAt(shared) == options[option].charAt(shared)) {
                shared++;
            }
            if (shared > longest && shared >= Math.min(shorter, SURE_LETTERS)) {
                best = option;
                longest = shared;
            }
        }
        if (best < 0) {
            throw new ScriptFault(this + " is none of " + String.join(", ", options));
        }
        return best;
    }

    /** Whether this names a delta connection rather than a wye. */
    public boolean isDelta() {
        return choice("wye", "y", "ln", "delta", "ll") > 2;
    }

    /** The members of an array. */
    public List<Value> items() {
        List<Value> items = new ArrayList<>();
        for (Parameter item : Tokenizer.parameters(text.replace('|', ' '))) {
            if (!item.isPositional()) {
                throw new ScriptFault(this + " is not a list of values; is a closing bracket missing?");
            }
            if (!item.value().isEmpty()) {
                items.add(item.value());
            }
        }
        return items;
    }

    public double[] numbers() {
        List<Value> items = items();
        double[] numbers = new double[items.size()];
        for (int i = 0; i < numbers.length; i++) {
            numbers[i] = items.get(i).number();
        }
        return numbers;
    }

    /** An array; or, if an operator is among its members, the one value of that expression. */
    public double[] numbersOrExpression() {
        boolean plain = items().stream().allMatch(item -> item.quoted || !Double.isNaN(literal(item.text)));
        return plain ? numbers() : new double[] {number()};
    }

    public Complex complex() {
        double[] parts = numbers();
        if (parts.length != 2) {
            throw new ScriptFault("needs two numbers, as in [r, x], not " + this);
        }
        return new Complex(parts[0], parts[1]);
    }

    /** A symmetric matrix from its lower triangle or from all of it, with or without {@code |} between rows. */
    public double[][] symmetricMatrix(int order) {
        double[] all = numbers();
        double[][] matrix = new double[order][order];
        if (Arrays.stream(all).allMatch(number -> number == 0)) {
            return matrix;
        }
        String[] rows = text.split("\\|", -1);
        boolean flat = rows.length == 1 && (all.length == order * order || 2 * all.length == order * (order + 1));
        for (int i = 0; i < order; i++) {
            int start = all.length == order * order ? i * order : i * (i + 1) / 2;
            double[] row = flat
                    ? Arrays.copyOfRange(all, start, start + i + 1)
                    : new Value(i < rows.length ? rows[i] : "", true).numbers();
            if (row.length <= i) {
                throw new ScriptFault("row " + (i + 1) + " of a matrix for " + order + " phases needs " + (i + 1)
                        + " numbers, and has " + row.length);
            }
            for (int j = 0; j <= i; j++) {
                matrix[i][j] = row[j];
                matrix[j][i] = row[j];
            }
        }
        return matrix;
    }

    /** How many rows a matrix is written in. */
    public int rows() {
        return (int) Arrays.stream(text.split("\\|", -1))
                .filter(row -> !row.isBlank())
                .count();
    }

    @Override
    public String toString() {
        return Names.quote(text);
    }
}
