package org.feedertwin.format.opendss;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.feedertwin.format.Names;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.format.opendss.circuit.DssCircuit;
import org.feedertwin.format.opendss.syntax.Folder;
import org.feedertwin.format.opendss.syntax.Location;
import org.feedertwin.format.opendss.syntax.Notes;
import org.feedertwin.format.opendss.syntax.Parameter;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.ScriptFiles;
import org.feedertwin.format.opendss.syntax.Value;

/** Carries out a script's commands, one line at a time. */
final class Commands {
    private static final int MAX_EDITS = 10_000_000;

    private final Path master;
    private final boolean withControls;
    private final ScriptFiles files;
    private final Notes notes = new Notes();
    private final Script script;
    private final Budget budget = new Budget();
    private Location at;
    private Session session;
    private int edits;

    Commands(Path master, boolean withControls) {
        this.master = master;
        this.withControls = withControls;
        files = new ScriptFiles(master, text -> notes.add("moved", at(), text));
        script = new Script(files, notes, this::execute);
        at = new Location(master, 1);
        session = new Session(null, files, notes, at, withControls, budget);
    }

    NetworkFile run() {
        try {
            script.run(master);
            return session.finish(master);
        } catch (ScriptFault refusal) {
            throw refusal.at(at);
        }
    }

    private void execute(Location where, List<Parameter> line) {
        at = where;
        session.moveTo(where);
        Parameter first = line.get(0);
        List<Parameter> rest = line.subList(1, line.size());
        String word = first.isPositional() ? first.value().word() : first.name();
        if (word.length() > 1 && word.charAt(0) == '~') {
            edit(prepended(
                    first.isPositional()
                            ? new Parameter("", new Value(first.value().text().substring(1), false))
                            : new Parameter(word.substring(1), first.value()),
                    rest));
        } else if (!first.isPositional()) {
            int dot = word.lastIndexOf('.');
            if (dot >= 0) {
                circuit().select(word.substring(0, dot));
            }
            edit(prepended(new Parameter(word.substring(dot + 1), first.value()), rest));
        } else if (!line.stream().allMatch(parameter -> parameter.value().isEmpty())) {
            command(Words.COMMANDS.name(word, "command"), rest);
        }
    }

    private static List<Parameter> prepended(Parameter first, List<Parameter> rest) {
        List<Parameter> all = new ArrayList<>(rest);
        all.add(0, first);
        return all;
    }

    private void command(String command, List<Parameter> rest) {
        switch (command) {
            case "new" -> {
                circuit().define(object(rest));
                edit(rest.subList(1, rest.size()));
            }
            case "edit" -> {
                circuit().select(object(rest));
                edit(rest.subList(1, rest.size()));
            }
            case "more", "m", "~" -> edit(rest);
            case "select" -> circuit().select(object(rest));
            case "batchedit" -> batchEdit(object(rest), rest);
            case "enable", "disable" -> enable(object(rest), command.equals("enable"));
            case "open", "close" -> open(rest, command.equals("open"));
            case "redirect", "compile" -> script.include(fileName(rest), command.equals("compile"));
            case "cd" -> changeFolder(fileName(rest));
            case "var" -> rest.forEach(script::define);
            case "clear", "clearall" -> session = new Session(session, files, notes, at, withControls, budget);
            case "set" -> set(rest);
            case "solve", "solveall" -> {
                set(rest);
                session.solve();
            }
            case "calcvoltagebases" -> session.calculateBases();
            case "setkvbase" -> session.bases().set(Words.BASE.named(rest, "parameter"), at);
            case "allocateloads", "estimate" -> session.allocateLoads();
            case "buscoords", "latlongcoords" ->
                session.coordinates().read(fileName(rest), command.startsWith("lat"), at);
            case "setbusxy" -> session.coordinates().set(Words.PLACE.named(rest, "parameter"));
            default -> skip(command);
        }
    }

    private void skip(String command) {
        if (Words.UNSUPPORTED_COMMANDS.contains(command)) {
            throw ScriptFault.unsupported("the command " + command);
        }
        if (!Words.HOUSEKEEPING_COMMANDS.contains(command)) {
            notes.add(at, "the command " + command + " is skipped");
        }
    }

    private Location at() {
        return at;
    }

    private DssCircuit circuit() {
        return session.circuit();
    }

    private void edit(List<Parameter> parameters) {
        if (++edits > MAX_EDITS) {
            throw new ScriptFault("the script passes the limit of " + MAX_EDITS + " edits");
        }
        circuit().edit(parameters);
    }

    private static String object(List<Parameter> parameters) {
        if (parameters.isEmpty()
                || parameters.get(0).value().isEmpty()
                || !("object".startsWith(parameters.get(0).name())
                        || parameters.get(0).name().equals("element"))) {
            throw new ScriptFault("the command needs an object first, as in line.name");
        }
        return parameters.get(0).value().word();
    }

    private static String fileName(List<Parameter> parameters) {
        if (parameters.isEmpty() || parameters.get(0).value().isEmpty()) {
            throw new ScriptFault("the command needs the name of a file");
        }
        return parameters.get(0).value().text();
    }

    private void batchEdit(String object, List<Parameter> line) {
        int dot = object.indexOf('.');
        if (dot < 0) {
            throw new ScriptFault("batchedit needs a class and a pattern, as in load..*");
        }
        String written = line.get(0).value().text();
        var pattern = new NamePattern(written.substring(written.indexOf('.') + 1), budget);
        List<String> names = circuit().namesOf(object.substring(0, dot)).stream()
                .filter(name -> pattern.isFoundIn(name.substring(dot + 1)))
                .toList();
        if (names.isEmpty()) {
            notes.add(at, "batchedit " + Names.quote(written) + " matches nothing");
        }
        editEach(names, line.subList(1, line.size()));
    }

    private void enable(String object, boolean enabled) {
        editEach(
                object.endsWith(".*") ? circuit().namesOf(object.substring(0, object.length() - 2)) : List.of(object),
                List.of(new Parameter("enabled", new Value(String.valueOf(enabled), false))));
    }

    private void editEach(List<String> names, List<Parameter> parameters) {
        for (String name : names) {
            circuit().select(name);
            edit(parameters);
        }
    }

    private void open(List<Parameter> line, boolean open) {
        circuit().select(object(line));
        int terminal = 1;
        int conductor = 0;
        for (Parameter parameter : Words.CONDUCTOR.named(
                prepended(new Parameter("", line.get(0).value()), line.subList(1, line.size())), "parameter")) {
            if (parameter.name().equals("terminal")) {
                terminal = Math.max(1, parameter.value().integer(0, Short.MAX_VALUE));
            } else if (parameter.name().equals("conductor")) {
                conductor = parameter.value().integer(0, Short.MAX_VALUE);
            }
        }
        circuit().setOpen(terminal - 1, conductor - 1, open);
    }

    private void set(List<Parameter> options) {
        for (Parameter option : Words.OPTIONS.named(options, "option")) {
            try {
                switch (option.name()) {
                    case "datapath" -> changeFolder(option.value().text());
                    case "type", "class" -> circuit().selectClass(option.value().word());
                    case "element", "object" -> circuit().select(option.value().word());
                    default -> session.setOption(option.name(), option.value());
                }
            } catch (ScriptFault refusal) {
                throw refusal.of(option.name());
            }
        }
    }

    private void changeFolder(String name) {
        files.folder()
                .find(name)
                .filter(Files::isDirectory)
                .ifPresentOrElse(
                        folder -> files.moveTo(new Folder(folder)),
                        () -> notes.add(
                                at,
                                "there is no folder " + Names.quote(name)
                                        + ", so files are looked for where they were"));
    }
}
