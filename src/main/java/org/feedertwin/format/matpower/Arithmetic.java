package org.feedertwin.format.matpower;

import java.util.Map;
import java.util.function.DoubleUnaryOperator;

/** Evaluates MATLAB's scalar expressions: numbers, variables, single cells of tables, operators and a few functions. */
final class Arithmetic {
    static final int MAX_NESTING = 100;

    private static final Map<String, Double> CONSTANTS = Map.of(
            "pi", Math.PI,
            "Inf", Double.POSITIVE_INFINITY,
            "inf", Double.POSITIVE_INFINITY,
            "NaN", Double.NaN,
            "nan", Double.NaN,
            "true", 1.0,
            "false", 0.0);
    private static final Map<String, DoubleUnaryOperator> FUNCTIONS = Map.of(
            "sqrt", Math::sqrt,
            "abs", Math::abs,
            "sin", Math::sin,
            "cos", Math::cos,
            "tan", Math::tan,
            "asin", Math::asin,
            "acos", Math::acos,
            "atan", Math::atan,
            "exp", Math::exp,
            "log", Math::log);

    private final Cursor source;
    private final Map<String, Double> scalars;
    private final Map<String, Table> tables;
    private int depth;

    /** The maps are the script's own, so later assignments are seen. */
    Arithmetic(Cursor source, Map<String, Double> scalars, Map<String, Table> tables) {
        this.source = source;
        this.scalars = scalars;
        this.tables = tables;
    }

    double expression() {
        return sum(false);
    }

    /** An expression between square brackets, where {@code 1 -2} is two cells and {@code 1 - 2} is one. */
    double cell() {
        return sum(true);
    }

    private double sum(boolean bracketed) {
        double value = scaled(signed());
        while (source.skipBlanks() == '+' || source.peek() == '-') {
            if (bracketed && source.followsBlank() && !Cursor.isBlank(source.peek(1))) {
                break;
            }
            value += scaled(signed());
        }
        return value;
    }

    /** A value after whatever multiplications and divisions come next. */
    double scaled(double first) {
        double value = first;
        while (true) {
            if (takeOperator('*')) {
                value *= signed();
            } else if (takeOperator('/')) {
                value /= signed();
            } else {
                return value;
            }
        }
    }

    private boolean takeOperator(char operator) {
        if (source.skipBlanks() == '.' && source.peek(1) == operator) {
            source.advance();
        }
        return source.take(operator);
    }

    private double signed() {
        double sign = sign();
        double value = primary();
        while (takeOperator('^')) {
            value = Math.pow(value, sign() * primary());
        }
        return sign * value;
    }

    private double sign() {
        double sign = 1;
        while (source.skipBlanks() == '+' || source.peek() == '-') {
            sign = source.peek() == '-' ? -sign : sign;
            source.advance();
        }
        return sign;
    }

    private double primary() {
        if (source.atNumber()) {
            return source.number();
        }
        if (source.take('(')) {
            return argument(')');
        }
        if (!source.atName()) {
            throw source.expected("a number");
        }
        String name = source.name();
        Double known = scalars.getOrDefault(name, CONSTANTS.get(name));
        if (known != null) {
            return known;
        }
        Table table = tables.get(name);
        if (table != null) {
            source.require('(');
            Table.Row row = table.rows().get(index(argument(','), table.rows().size(), "row", name) - 1);
            return row.cell(index(argument(')'), table.width(), "column", name));
        }
        DoubleUnaryOperator function = FUNCTIONS.get(name);
        if (function == null) {
            throw source.error("'" + name + "' is not a number, a variable or a supported function");
        }
        source.require('(');
        return function.applyAsDouble(argument(')'));
    }

    private double argument(char closing) {
        if (++depth > MAX_NESTING) {
            throw source.error("parentheses are nested beyond the limit of " + MAX_NESTING);
        }
        double value = expression();
        source.require(closing);
        depth--;
        return value;
    }

    /** A value as a row or column number, counted from 1. */
    int index(double value, int count, String what, String table) {
        if (!(value >= 1 && value <= count && value == Math.rint(value))) {
            throw source.error(
                    table + " has no " + what + " " + String.valueOf(value).replaceFirst("\\.0$", ""));
        }
        return (int) value;
    }
}
