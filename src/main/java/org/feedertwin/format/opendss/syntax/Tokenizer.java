package org.feedertwin.format.opendss.syntax;

import java.util.ArrayList;
import java.util.List;

/**
 * Splits text into parameters. Blanks and commas part them; any of {@code "" '' () [] {}} quotes a value, without
 * nesting, and up to the end of the line if it is not closed; {@code !} and {@code //} start a comment.
 */
public final class Tokenizer {
    private static final String OPENING_QUOTES = "(\"'[{";
    private static final String CLOSING_QUOTES = ")\"']}";

    private final String text;
    private int at;

    private Tokenizer(String text) {
        this.text = text;
    }

    public static List<Parameter> parameters(String text) {
        return new Tokenizer(text).parameters();
    }

    private List<Parameter> parameters() {
        List<Parameter> parameters = new ArrayList<>();
        skipBlanks();
        while (!atEnd()) {
            Value first = token();
            if (skip('=')) {
                parameters.add(new Parameter(first.word(), token()));
            } else {
                parameters.add(new Parameter("", first));
            }
            skip(',');
        }
        return parameters;
    }

    private Value token() {
        int start = at;
        int quote = atEnd() ? -1 : OPENING_QUOTES.indexOf(text.charAt(at));
        Value token;
        if (quote >= 0) {
            int closing = text.indexOf(CLOSING_QUOTES.charAt(quote), start + 1);
            at = closing < 0 ? text.length() : closing + 1;
            token = new Value(
                    text.substring(start + 1, closing < 0 ? at : closing).strip(), true);
        } else {
            while (!atEnd() && !endsWord(text.charAt(at))) {
                at++;
            }
            token = new Value(text.substring(start, at), false);
        }
        skipBlanks();
        return token;
    }

    private boolean skip(char delimiter) {
        if (at == text.length() || text.charAt(at) != delimiter) {
            return false;
        }
        at++;
        skipBlanks();
        return true;
    }

    private void skipBlanks() {
        while (at < text.length() && isBlank(text.charAt(at))) {
            at++;
        }
    }

    private boolean atEnd() {
        if (at == text.length()) {
            return true;
        }
        char c = text.charAt(at);
        return c == '!' || (c == '/' && text.startsWith("//", at));
    }

    private static boolean endsWord(char c) {
        return c == ',' || c == '=' || isBlank(c);
    }

    /** Word processors leave no-break spaces, and joined files leave byte-order marks. */
    private static boolean isBlank(char c) {
        return c <= ' ' || c == '\u00A0' || c == '\uFEFF';
    }
}
