package org.feedertwin.format.opendss;

import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.feedertwin.format.Names;
import org.feedertwin.format.opendss.syntax.ScriptFault;

/** The regular expression of a {@code BatchEdit}, whose search cannot run on for ever. */
final class NamePattern {
    private static final int MAX_LENGTH = 1000;

    /** A name that pays for each character that is looked at. */
    private record Metered(String text, Budget budget) implements CharSequence {
        @Override
        public char charAt(int index) {
            budget.spendPatternStep();
            return text.charAt(index);
        }

        @Override
        public int length() {
            return text.length();
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return text.subSequence(start, end);
        }

        @Override
        public String toString() {
            return text;
        }
    }

    private final Pattern pattern;
    private final Budget budget;

    NamePattern(String expression, Budget budget) {
        if (expression.length() > MAX_LENGTH) {
            throw new ScriptFault("the pattern is longer than the limit of " + MAX_LENGTH + " characters");
        }
        try {
            pattern = Pattern.compile(expression, Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE);
        } catch (PatternSyntaxException e) {
            throw new ScriptFault(
                    Names.quote(expression) + " is not a regular expression; to match every name, write class..*");
        }
        this.budget = budget;
    }

    boolean isFoundIn(String name) {
        budget.beginSearch();
        return pattern.matcher(new Metered(name, budget)).find();
    }
}
