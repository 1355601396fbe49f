package org.feedertwin.format;

import java.text.Normalizer;
import java.util.Collection;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;

/** Helps a message to name what the user wrote, and what they may have meant. */
public final class Names {
    private static final int LONGEST_QUOTED = 60;
    private static final int MOST_LISTED = 8;
    private static final int FIRST_ACCENT = 0x300;

    private Names() {}

    /** A name as it is matched and written: stripped, in lower case, and with each accent joined to its letter. */
    public static String normal(String name) {
        String lower = name.strip().toLowerCase(Locale.ROOT);
        for (int at = 0; at < lower.length(); at++) {
            if (lower.charAt(at) >= FIRST_ACCENT) {
                return Normalizer.normalize(lower, Normalizer.Form.NFC);
            }
        }
        return lower;
    }

    /** An enum's constant as users read and type it: {@code limits-violated}. */
    public static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Whether a name fits a pattern in which each star stands for any run of characters. */
    public static boolean matches(String pattern, String name) {
        String[] parts = pattern.split("\\*", -1);
        if (parts.length == 1 || !name.startsWith(parts[0])) {
            return pattern.equals(name);
        }
        int at = parts[0].length();
        for (int k = 1; k < parts.length - 1 && at >= 0; k++) {
            int found = name.indexOf(parts[k], at);
            at = found < 0 ? -1 : found + parts[k].length();
        }
        return at >= 0 && name.substring(at).endsWith(parts[parts.length - 1]);
    }

    /** The candidate that is fewest slips of the keyboard away, if any is near. Letter case is ignored. */
    public static Optional<String> nearest(String name, Iterable<String> candidates) {
        String wanted = normal(name);
        String best = null;
        int bestDistance = Math.max(2, Math.min(wanted.length(), LONGEST_QUOTED) / 3) + 1;
        for (String candidate : candidates) {
            if (Math.abs(candidate.length() - wanted.length()) < bestDistance && wanted.length() <= 200) {
                int distance = distance(wanted, normal(candidate));
                if (distance < bestDistance && distance < Math.max(wanted.length(), candidate.length())) {
                    best = candidate;
                    bestDistance = distance;
                }
            }
        }
        return best != null ? Optional.of(best) : sharingAStem(wanted, candidates);
    }

    /** The end of a message: {@code ; did you mean 'x'?}, or nothing when no candidate is near. */
    public static String didYouMean(String name, Iterable<String> candidates) {
        return nearest(name, candidates)
                .map(match -> "; did you mean " + quote(match) + "?")
                .orElse("");
    }

    /** Users' text in quotes, on one line and of a bounded length. */
    public static String quote(String text) {
        String shown = text.length() > LONGEST_QUOTED ? text.substring(0, LONGEST_QUOTED) + "..." : text;
        return "'" + shown.replaceAll("\\p{Cc}", "?") + "'";
    }

    /** The first few names, and how many more there are. */
    public static String list(Collection<String> names) {
        String first = names.stream().limit(MOST_LISTED).collect(Collectors.joining(", "));
        return names.size() <= MOST_LISTED ? first : first + " and " + (names.size() - MOST_LISTED) + " more";
    }

    /** Catches {@code interval} for {@code interval_minutes}, and {@code minimum} for {@code min}. */
    private static Optional<String> sharingAStem(String wanted, Iterable<String> candidates) {
        for (String candidate : candidates) {
            String other = normal(candidate);
            if (Math.min(wanted.length(), other.length()) >= 3
                    && (other.startsWith(wanted) || wanted.startsWith(other))) {
                return Optional.of(candidate);
            }
        }
        return Optional.empty();
    }

    /** Insertions, deletions, replacements and swaps of neighbours. */
    private static int distance(String a, String b) {
        int[][] cost = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    cost[i][j] = i + j;
                    continue;
                }
                int replace = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                cost[i][j] = Math.min(replace, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
                }
            }
        }
        return cost[a.length()][b.length()];
    }
}
