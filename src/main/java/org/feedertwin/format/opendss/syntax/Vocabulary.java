package org.feedertwin.format.opendss.syntax;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringTokenizer;
import org.feedertwin.format.Names;

/**
 * Names in OpenDSS's own order, which gives meaning to values without a name and settles abbreviations: a beginning
 * stands for the first name that has it.
 */
public final class Vocabulary {
    private final List<String> names;
    private final Map<String, Integer> positions = new HashMap<>();

    private final int leading;

    /** @param blankSeparated the names, in lower case; those after a semicolon are not in their true positions */
    public Vocabulary(String blankSeparated) {
        names = words(blankSeparated);
        int gap = blankSeparated.indexOf(';');
        leading =
                gap < 0 ? names.size() : words(blankSeparated.substring(0, gap)).size();
        for (int i = 0; i < names.size(); i++) {
            positions.putIfAbsent(names.get(i), i);
        }
    }

    private static List<String> words(String text) {
        List<String> words = new ArrayList<>();
        for (var tokens = new StringTokenizer(text, " \n;"); tokens.hasMoreTokens(); ) {
            words.add(tokens.nextToken());
        }
        return words;
    }

    /** The name that a word stands for. */
    public String name(String word, String noun) {
        return names.get(position(word, noun));
    }

    /** The parameters with their full names. One without a name takes the name that follows the last. */
    public List<Parameter> named(List<Parameter> parameters, String noun) {
        List<Parameter> named = new ArrayList<>(parameters.size());
        int position = -1;
        for (Parameter parameter : parameters) {
            position = parameter.isPositional() ? position + 1 : position(parameter.name(), noun);
            if (!parameter.value().isEmpty()) {
                if (position >= names.size()) {
                    throw new ScriptFault("no " + noun + " is left for the value " + parameter.value());
                }
                named.add(new Parameter(names.get(position), parameter.value()));
            }
        }
        return named;
    }

    /** As {@link #named}, for a vocabulary that lists only the names that matter: the others are dropped. */
    public List<Parameter> known(List<Parameter> parameters) {
        List<Parameter> known = new ArrayList<>();
        int position = -1;
        for (Parameter parameter : parameters) {
            position = parameter.isPositional() ? position + 1 : search(parameter.name());
            boolean placed = !parameter.isPositional() || position < leading;
            if (placed && position < names.size() && !parameter.value().isEmpty()) {
                known.add(new Parameter(names.get(position), parameter.value()));
            }
        }
        return known;
    }

    private int position(String word, String noun) {
        int position = search(word);
        if (position == names.size()) {
            throw new ScriptFault("unknown " + noun + " " + Names.quote(word) + Names.didYouMean(word, names));
        }
        return position;
    }

    /** The position of the name that a word stands for, else the one past the end. */
    private int search(String word) {
        Integer exact = positions.get(word);
        if (exact != null) {
            return exact;
        }
        int position = word.isEmpty() ? names.size() : 0;
        while (position < names.size() && !names.get(position).startsWith(word)) {
            position++;
        }
        return position;
    }
}
