package org.feedertwin.format.opendss.circuit;

import java.util.Collection;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.feedertwin.format.Names;
import org.feedertwin.format.opendss.circuit.Kind.Role;
import org.feedertwin.format.opendss.syntax.Location;
import org.feedertwin.format.opendss.syntax.Notes;
import org.feedertwin.format.opendss.syntax.Parameter;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.ScriptFiles;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.Capacitor;
import org.feedertwin.network.Element;
import org.feedertwin.network.Network;
import org.feedertwin.network.Transformer;
import org.jspecify.annotations.Nullable;

/** The objects defined since the last {@code Clear}, and the edits that a script can make to them. */
public final class DssCircuit {
    private static final int MAX_NAME_LENGTH = 255;
    private static final int MAX_OBJECTS = 2_000_000;

    final Notes notes;
    final ScriptFiles files;
    final Settings settings = new Settings();
    private final Map<Kind, Map<String, Definition>> definitions = new EnumMap<>(Kind.class);
    private final Runnable beforeChange;
    private Location at;
    private @Nullable Definition active;
    private @Nullable Kind lastKind;
    private boolean allowsDuplicates;
    private int libraryRevision;
    private int objects;

    /**
     * @param previous the circuit that was cleared, whose default frequency lasts
     * @param beforeChange runs before each edit that may change the power flow
     */
    public DssCircuit(
            @Nullable DssCircuit previous, ScriptFiles files, Notes notes, Location at, Runnable beforeChange) {
        this.files = files;
        this.notes = notes;
        this.at = at;
        this.beforeChange = beforeChange;
        if (previous != null) {
            settings.baseHertz = previous.settings.baseHertz;
        }
        for (Kind kind : Kind.values()) {
            definitions.put(kind, new LinkedHashMap<>());
        }
        table(Kind.LOADSHAPE).put("default", ShapeDefinition.builtIn(at));
    }

    /** Says which line the coming edits stand on. */
    public void moveTo(Location line) {
        at = line;
    }

    public Settings settings() {
        return settings;
    }

    /** Whether {@code New Circuit} has come. */
    public boolean exists() {
        return !table(Kind.VSOURCE).isEmpty();
    }

    /** Creates {@code class.name} and makes it the active object. As in OpenDSS, one that exists is only selected. */
    public void define(String qualifiedName) {
        if (qualifiedName.startsWith("circuit.")) {
            if (exists()) {
                throw new ScriptFault("a second circuit begins here; put Clear before it");
            }
            define("vsource.source");
            edit(List.of(new Parameter("bus1", new Value("sourcebus", false))));
            return;
        }
        Kind kind = kindOf(qualifiedName);
        String name = nameOf(qualifiedName);
        if (name.isEmpty() || name.length() > MAX_NAME_LENGTH) {
            throw new ScriptFault("a " + kind.className() + " needs a name of 1 to " + MAX_NAME_LENGTH + " characters");
        }
        Definition existing = table(kind).get(name);
        if (existing != null) {
            noteDuplicate(existing);
            activate(existing);
            return;
        }
        if (++objects > MAX_OBJECTS) {
            throw new ScriptFault("the circuit passes the limit of " + MAX_OBJECTS + " objects");
        }
        announce(kind);
        Definition created = kind.create(name, at);
        if (created instanceof LineDefinition line) {
            line.earthModel = settings.earthModel;
        }
        table(kind).put(name, created);
        activate(created);
    }

    private void noteDuplicate(Definition existing) {
        if (existing.kind.role == Role.LIBRARY || existing.kind.role == Role.OBSERVER) {
            return;
        }
        String twice = existing.qualifiedName() + " is already defined at " + existing.where;
        if (allowsDuplicates) {
            throw new ScriptFault(twice + ", and two elements cannot share a name; rename one");
        }
        note("duplicate", twice + "; as in OpenDSS, this line edits it");
    }

    /** Makes {@code class.name} the active object. */
    public void select(String qualifiedName) {
        activate(qualifiedName.startsWith("circuit.") ? find(Kind.VSOURCE, "source") : find(qualifiedName));
    }

    private void activate(Definition definition) {
        active = definition;
        lastKind = definition.kind;
    }

    /** Makes a class the one that names without a class belong to. */
    public void selectClass(String className) {
        lastKind = Kind.named(className);
    }

    /** The objects of a class, as {@code class.name}. */
    public List<String> namesOf(String className) {
        return table(Kind.named(className)).values().stream()
                .map(Definition::qualifiedName)
                .toList();
    }

    /** Sets properties of the active object. */
    public void edit(List<Parameter> parameters) {
        Definition edited = active();
        announce(edited.kind);
        try {
            for (Parameter parameter : edited.kind.named(parameters)) {
                edited = set(edited, parameter);
            }
            edited.finishEdit(this);
        } catch (ScriptFault refusal) {
            throw refusal.of(edited.qualifiedName());
        }
    }

    private Definition set(Definition edited, Parameter parameter) {
        try {
            switch (parameter.name()) {
                case "like" -> {
                    Definition copy =
                            find(edited.kind, parameter.value().word()).copyAs(edited, this);
                    table(copy.kind).put(copy.name, copy);
                    activate(copy);
                    return copy;
                }
                case "enabled" -> edited.enabled = parameter.value().isYes();
                case "basefreq" -> edited.baseHertz = parameter.value().positive();
                default -> edited.set(parameter.name(), parameter.value(), this);
            }
            return edited;
        } catch (ScriptFault refusal) {
            throw refusal.of(parameter.name());
        }
    }

    private void announce(Kind kind) {
        if (kind.role == Role.OBSERVER || kind == Kind.LOADSHAPE) {
            return;
        }
        beforeChange.run();
        if (kind.role == Role.LIBRARY) {
            libraryRevision++;
        }
    }

    /**
     * Opens or closes the active object.
     *
     * @param terminal counted from 0
     * @param conductor counted from 0, or -1 for every phase
     */
    public void setOpen(int terminal, int conductor, boolean open) {
        if (!(active() instanceof Wired wired)) {
            throw ScriptFault.unsupported("opening or closing " + active().qualifiedName());
        }
        beforeChange.run();
        wired.setOpen(terminal, conductor, open);
    }

    /** Takes an option of {@code Set}, by its full name. */
    public void setOption(String option, Value value) {
        switch (option) {
            case "allowduplicates" -> allowsDuplicates = value.isYes();
            case "allocationfactors" -> editAll(Kind.LOAD, new Parameter("allocationfactor", value));
            case "cfactors" -> editAll(Kind.LOAD, new Parameter("cfactor", value));
            default -> {
                double hertz = settings.hertz();
                double baseHertz = settings.baseHertz;
                settings.set(option, value);
                if (hertz != settings.hertz() || baseHertz != settings.baseHertz) {
                    libraryRevision++;
                }
            }
        }
    }

    private void editAll(Kind kind, Parameter parameter) {
        for (Definition definition : table(kind).values()) {
            activate(definition);
            edit(List.of(parameter));
        }
    }

    /** Keeps the taps and capacitor steps at which a solution of this circuit's network left them. */
    public void keepPositions(Network solved) {
        for (Element element : solved.elements()) {
            if (element instanceof Transformer unit && has(Kind.TRANSFORMER, unit.name())) {
                ((TransformerDefinition) find(Kind.TRANSFORMER, unit.name()))
                        .moveTap(unit.tapChanger().winding(), unit.tapPu());
            } else if (element instanceof Capacitor bank) {
                ((CapacitorDefinition) find(Kind.CAPACITOR, bank.name())).switchSteps(bank.steps());
            }
        }
    }

    /** Says once for each class that protection does not operate. */
    public void noteWhatIsSkipped() {
        for (Kind kind : Kind.values()) {
            for (Definition definition : kind.role == Role.PROTECTION ? all(kind) : List.<Definition>of()) {
                notes.add(
                        kind.className(),
                        definition.where,
                        definition.qualifiedName() + " stays as it stands, and never trips");
            }
        }
    }

    public boolean hasControls() {
        return !table(Kind.REGCONTROL).isEmpty() || !table(Kind.CAPCONTROL).isEmpty();
    }

    private Definition active() {
        if (active == null) {
            throw new ScriptFault("there is no object to edit yet");
        }
        return active;
    }

    private Kind kindOf(String qualifiedName) {
        int dot = qualifiedName.indexOf('.');
        if (dot >= 0) {
            return Kind.named(qualifiedName.substring(0, dot));
        }
        if (lastKind == null) {
            throw new ScriptFault(Names.quote(qualifiedName) + " needs its class, as in line." + qualifiedName);
        }
        return lastKind;
    }

    private static String nameOf(String qualifiedName) {
        return qualifiedName.substring(qualifiedName.indexOf('.') + 1);
    }

    private Map<String, Definition> table(Kind kind) {
        return Objects.requireNonNull(definitions.get(kind));
    }

    Definition find(String qualifiedName) {
        return find(kindOf(qualifiedName), nameOf(qualifiedName));
    }

    Definition find(Kind kind, String name) {
        Definition found = table(kind).get(name);
        if (found == null && kind == Kind.VSOURCE && !exists()) {
            throw new ScriptFault("there is no circuit yet; 'New Circuit.name' must come first, here or in a script"
                    + " that redirects to this one");
        } else if (found == null) {
            throw new ScriptFault("there is no " + kind.className() + " named " + Names.quote(name)
                    + Names.didYouMean(name, table(kind).keySet()));
        }
        return found;
    }

    boolean has(Kind kind, String name) {
        return table(kind).containsKey(name);
    }

    Collection<Definition> all(Kind kind) {
        return table(kind).values();
    }

    int libraryRevision() {
        return libraryRevision;
    }

    /** A remark on the present line. Of those on one topic, only the first is spelt out. */
    void note(String topic, String text) {
        notes.add(topic, at, text);
    }
}
