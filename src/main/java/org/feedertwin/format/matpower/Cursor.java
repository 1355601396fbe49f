package org.feedertwin.format.matpower;

import java.nio.file.Path;
import org.feedertwin.format.InputException;

/** A place in MATLAB source text. It knows comments, continuations, names, numbers and strings. */
final class Cursor {
    static final char END = '\0';

    private static final int QUOTED_CHARS = 60;

    private final Path file;
    private final String text;
    private int at;
    private int line = 1;

    Cursor(Path file, String text) {
        this.file = file;
        this.text = text.replace("\r\n", "\n").replace('\r', '\n').replace(END, '\uFFFD');
    }

    int line() {
        return line;
    }

    InputException error(String cause) {
        return new InputException(file, line, cause);
    }

    /** The error for text that is not what the grammar needs here. */
    InputException expected(String what) {
        skipBlanks();
        int end = Math.min(endOfLine(), at + QUOTED_CHARS);
        String found = at == end
                ? "the end of the " + (peek() == END ? "file" : "line")
                : "'" + text.substring(at, end).strip().replaceAll("[\\s\\p{Cntrl}]+", " ") + "'";
        return error("expected " + what + " but found " + found);
    }

    char peek() {
        return peek(0);
    }

    char peek(int ahead) {
        return at + ahead >= 0 && at + ahead < text.length() ? text.charAt(at + ahead) : END;
    }

    /** Whether a blank stands just before the next character, which inside brackets may part two cells. */
    boolean followsBlank() {
        return isBlank(peek(-1)) || peek(-1) == '\n';
    }

    static boolean isBlank(char c) {
        return c == '\t' || c == '\f' || Character.isSpaceChar(c);
    }

    /** Moves past blanks, comments and continuations, but not past the end of a line, and returns what comes next. */
    char skipBlanks() {
        while (true) {
            if (isBlank(peek())) {
                at++;
            } else if (peek() == '%' || peek() == '#') {
                skipComment();
            } else if (text.startsWith("...", at)) {
                at = endOfLine();
                advance();
            } else {
                return peek();
            }
        }
    }

    private void skipComment() {
        int opening = line;
        int depth = isBlockMark('{') ? 1 : 0;
        at = endOfLine();
        while (depth > 0) {
            if (peek() == END) {
                throw new InputException(file, opening, "the block comment that starts here is never closed");
            }
            advance();
            depth += (isBlockMark('{') ? 1 : 0) - (isBlockMark('}') ? 1 : 0);
            at = endOfLine();
        }
    }

    /** The marks of a block comment count only when they stand alone on their line. */
    private boolean isBlockMark(char brace) {
        String whole =
                text.substring(text.lastIndexOf('\n', at - 1) + 1, endOfLine()).strip();
        return whole.equals("%" + brace) || whole.equals("#" + brace);
    }

    private int endOfLine() {
        int end = text.indexOf('\n', at);
        return end < 0 ? text.length() : end;
    }

    void advance() {
        if (peek() == '\n') {
            line++;
        }
        at = Math.min(at + 1, text.length());
    }

    boolean take(char symbol) {
        boolean present = skipBlanks() == symbol;
        if (present) {
            advance();
        }
        return present;
    }

    void require(char symbol) {
        if (!take(symbol)) {
            throw expected("'" + symbol + "'");
        }
    }

    boolean atName() {
        return Character.isLetter(skipBlanks());
    }

    /** A name with its fields, such as {@code mpc.bus}. */
    String name() {
        if (!atName()) {
            throw expected("a name");
        }
        int start = at;
        while (Character.isLetterOrDigit(peek()) || peek() == '_' || (peek() == '.' && Character.isLetter(peek(1)))) {
            at++;
        }
        return text.substring(start, at);
    }

    boolean atNumber() {
        return isDigit(skipBlanks()) || (peek() == '.' && isDigit(peek(1)));
    }

    double number() {
        int start = at;
        skipDigits();
        if (peek() == '.' && peek(1) != '.' && "*/^".indexOf(peek(1)) < 0) {
            at++;
            skipDigits();
        }
        int sign = peek(1) == '+' || peek(1) == '-' ? 1 : 0;
        if ("eEdD".indexOf(peek()) >= 0 && isDigit(peek(1 + sign))) {
            at += 1 + sign;
            skipDigits();
        }
        return Double.parseDouble(text.substring(start, at).replace('d', 'e').replace('D', 'e'));
    }

    private void skipDigits() {
        while (isDigit(peek())) {
            at++;
        }
    }

    private static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }

    boolean atString() {
        return skipBlanks() == '\'' || peek() == '"';
    }

    /** The text between quotes. A doubled quote stands for itself. */
    String string() {
        char quote = peek();
        int start = at + 1;
        do {
            at++;
            while (peek() != quote) {
                if (peek() == '\n' || peek() == END) {
                    throw error("a quotation is not closed");
                }
                at++;
            }
            at++;
        } while (peek() == quote);
        return text.substring(start, at - 1);
    }

    boolean atEndOfStatement() {
        return skipBlanks() == END || ";,\n".indexOf(peek()) >= 0;
    }

    /** Moves to the end of the statement, whatever it says. */
    void skipStatement() {
        int opening = line;
        int depth = 0;
        while (depth > 0 || !atEndOfStatement()) {
            if (skipBlanks() == END) {
                throw new InputException(file, opening, "a bracket of the statement that starts here is never closed");
            }
            // A quote that touches a value transposes it.
            boolean touches = Character.isLetterOrDigit(peek(-1)) || ")]}._".indexOf(peek(-1)) >= 0;
            if (atString() && !touches) {
                string();
            } else {
                depth += ("([{".indexOf(peek()) >= 0 ? 1 : 0) - (")]}".indexOf(peek()) >= 0 ? 1 : 0);
                advance();
            }
        }
    }
}
