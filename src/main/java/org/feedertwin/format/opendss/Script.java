package org.feedertwin.format.opendss;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringTokenizer;
import org.feedertwin.format.Names;
import org.feedertwin.format.TextFile;
import org.feedertwin.format.opendss.syntax.Folder;
import org.feedertwin.format.opendss.syntax.Location;
import org.feedertwin.format.opendss.syntax.Notes;
import org.feedertwin.format.opendss.syntax.Parameter;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.ScriptFiles;
import org.feedertwin.format.opendss.syntax.Tokenizer;
import org.feedertwin.format.opendss.syntax.Value;

/** Hands out the lines of a script and of the files that it redirects to, without comments and with variables filled. */
final class Script {
    private static final int MAX_DEPTH = 64;
    private static final int MAX_RUNS = 1000;
    private static final int MAX_VARIABLE_LENGTH = 10_000;

    /** One line that holds a command. */
    @FunctionalInterface
    interface Listener {
        void accept(Location where, List<Parameter> line);
    }

    private final ScriptFiles files;
    private final Notes notes;
    private final Listener listener;
    private final Deque<Path> open = new ArrayDeque<>();
    private final Map<Path, Integer> runs = new HashMap<>();
    private final Map<String, Value> variables = new HashMap<>();

    Script(ScriptFiles files, Notes notes, Listener listener) {
        this.files = files;
        this.notes = notes;
        this.listener = listener;
    }

    void run(Path file) {
        Iterator<String> lines = files.lines(file);
        open.push(identity(file));
        files.moveTo(Folder.of(file));
        Location comment = null;
        for (int number = 1; lines.hasNext(); number++) {
            String text = lines.next();
            var where = new Location(file, number);
            if (comment != null || text.stripLeading().startsWith("/*")) {
                comment = text.contains("*/") ? null : comment == null ? where : comment;
                noteTextAfterComment(comment == null ? text : "", where);
                continue;
            }
            try {
                List<Parameter> line = Tokenizer.parameters(text);
                if (!line.isEmpty()) {
                    noteDecimalComma(text, line, where);
                    listener.accept(where, variables.isEmpty() ? line : filled(line));
                }
            } catch (ScriptFault refusal) {
                throw refusal.at(where);
            }
        }
        if (comment != null) {
            notes.add(comment, "this comment is never closed, so the rest of the file is skipped");
        }
        open.pop();
    }

    private void noteDecimalComma(String text, List<Parameter> line, Location where) {
        for (int k = 1; k < line.size(); k++) {
            if (line.get(k).isPositional() && !line.get(k - 1).isPositional()) {
                String joined = line.get(k - 1).value().text() + ","
                        + line.get(k).value().text();
                if (Value.hasDecimalComma(joined) && text.contains(joined)) {
                    notes.add(
                            "decimal comma",
                            where,
                            "as in OpenDSS, " + Names.quote(joined) + " is two values; a fraction needs a point");
                }
            }
        }
    }

    private void noteTextAfterComment(String text, Location where) {
        if (!text.isEmpty()
                && !Tokenizer.parameters(text.substring(text.lastIndexOf("*/") + 2))
                        .isEmpty()) {
            notes.add(where, "as in OpenDSS, the text after */ is skipped with the comment");
        }
    }

    /** @param stay whether later names are looked up in its folder, as after {@code Compile} */
    void include(String name, boolean stay) {
        Path file = files.find(name).or(() -> files.find(name + ".dss")).orElseGet(() -> files.require(name));
        if (open.contains(identity(file))) {
            throw new ScriptFault(
                    Names.quote(name) + " is already being read: the files redirect to each other in a circle");
        }
        if (open.size() >= MAX_DEPTH) {
            throw new ScriptFault("files redirect to each other more than " + MAX_DEPTH + " deep, which is the limit");
        }
        if (runs.merge(identity(file), 1, Integer::sum) > MAX_RUNS) {
            throw new ScriptFault(Names.quote(name) + " is read more than " + MAX_RUNS + " times, which is the limit");
        }
        Folder before = files.folder();
        run(file);
        if (!stay) {
            files.moveTo(before);
        }
    }

    private static Path identity(Path file) {
        try {
            return file.toRealPath();
        } catch (IOException e) {
            throw TextFile.unreadable(file, e);
        }
    }

    void define(Parameter variable) {
        if (variable.isPositional()) {
            return;
        }
        if (!variable.name().startsWith("@") || variable.value().text().length() > MAX_VARIABLE_LENGTH) {
            throw new ScriptFault("a variable's name starts with @, and its value has at most " + MAX_VARIABLE_LENGTH
                    + " characters");
        }
        variables.put(variable.name(), variable.value());
    }

    /** A variable stands for a whole value, or for its part before a dot, as in {@code @bus.1.2}. */
    private List<Parameter> filled(List<Parameter> line) {
        return line.stream()
                .map(parameter -> new Parameter(parameter.name(), filled(parameter.value())))
                .toList();
    }

    private Value filled(Value value) {
        if (!value.text().contains("@")) {
            return value;
        }
        if (value.quoted()) {
            var text = new StringBuilder();
            for (var words = new StringTokenizer(value.text(), " \t,|=", true); words.hasMoreTokens(); ) {
                text.append(filled(new Value(words.nextToken(), false)).text());
                if (text.length() > value.text().length() + MAX_VARIABLE_LENGTH) {
                    throw new ScriptFault(
                            "variables add more than " + MAX_VARIABLE_LENGTH + " characters to one value");
                }
            }
            return new Value(text.toString(), true);
        }
        int dot = value.text().indexOf('.');
        Value known = variables.get(
                dot < 0 ? value.word() : value.text().substring(0, dot).toLowerCase(Locale.ROOT));
        return known == null
                ? value
                : dot < 0 ? known : new Value(known.text() + value.text().substring(dot), false);
    }
}
