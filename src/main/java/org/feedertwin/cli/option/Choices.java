package org.feedertwin.cli.option;

import java.util.List;
import java.util.stream.Stream;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.simulation.Policy;

/** Options whose value is one of an enum's constants, typed as {@code l-index}. */
public final class Choices {
    private Choices() {}

    public static <E extends Enum<E>> E of(String option, String typed, Class<E> type) {
        List<E> constants = List.of(type.getEnumConstants());
        List<String> words = constants.stream().map(Names::word).toList();
        int index = words.indexOf(Names.normal(typed).replace('_', '-'));
        if (index < 0) {
            throw new InputException(option + " is " + Names.quote(typed) + ", not " + String.join(" or ", words)
                    + Names.didYouMean(typed, words));
        }
        return constants.get(index);
    }

    /** The policies that --policy names. */
    public static List<Policy> policies(List<String> words) {
        return words.stream()
                .flatMap(word -> word.equalsIgnoreCase("all")
                        ? Stream.of(Policy.values())
                        : Stream.of(of("--policy", word, Policy.class)))
                .distinct()
                .toList();
    }
}
