package org.feedertwin.format.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Markup that is safe to put in a page. Text can enter it only by being escaped. */
record Html(String markup) {

    private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{(\\w*)}}");

    /** Fills each {@code {{}}} of a template in turn. */
    static Html of(String template, Object... values) {
        Iterator<Object> next = List.of(values).iterator();
        return fill(template, name -> next.next());
    }

    /** Fills each {@code {{name}}} in one pass, so that a value is never read as a template. */
    static Html fill(String template, Function<String, Object> values) {
        return new Html(PLACEHOLDER
                .matcher(template)
                .replaceAll(match -> Matcher.quoteReplacement(markupOf(values.apply(match.group(1))))));
    }

    /** Files of our own, from the class path. */
    static Html resource(String... names) {
        return join(Stream.of(names).map(name -> {
            try (InputStream stream = Objects.requireNonNull(Html.class.getResourceAsStream(name), name)) {
                return new Html(new String(stream.readAllBytes(), StandardCharsets.UTF_8) + "\n");
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }));
    }

    static Html join(Stream<Html> parts) {
        return new Html(parts.map(Html::markup).collect(Collectors.joining()));
    }

    private static String markupOf(Object value) {
        if (value instanceof Html html) {
            return html.markup;
        }
        return value.toString()
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;");
    }
}
