package org.feedertwin.format.opendss.circuit;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.feedertwin.format.Names;
import org.feedertwin.format.NetworkFile.Profile;
import org.feedertwin.format.opendss.circuit.Kind.Role;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.network.Bus;
import org.feedertwin.network.CapacitorControl;
import org.feedertwin.network.CapacitorControl.Voltage;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Control;
import org.feedertwin.network.Device;
import org.feedertwin.network.Element;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Line;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.network.Node;
import org.feedertwin.network.RegulatorControl;
import org.feedertwin.network.Source;
import org.feedertwin.network.Terminal;
import org.jspecify.annotations.Nullable;

/** Turns a circuit's definitions, as they stand, into the network model. A fault is reported where its object began. */
public final class Assembly {
    private static final List<Kind> PASSIVE =
            List.of(Kind.LINE, Kind.TRANSFORMER, Kind.AUTOTRANS, Kind.CAPACITOR, Kind.REACTOR);

    private final DssCircuit circuit;
    private final List<Source> sources = new ArrayList<>();
    private final List<Element> elements = new ArrayList<>();
    private final List<Load> loads = new ArrayList<>();
    private final List<Generator> generators = new ArrayList<>();
    private final List<Device> devices = new ArrayList<>();
    private final List<Control> controls = new ArrayList<>();
    private final List<Profile> profiles = new ArrayList<>();
    private final Map<List<Object>, double[]> sunProfiles = new HashMap<>();

    /** In the order in which buses are first named, each with its nodes in that order. */
    private final Map<String, List<Integer>> nodes = new LinkedHashMap<>();

    private Assembly(DssCircuit circuit) {
        this.circuit = circuit;
        each(Kind.REGCONTROL, RegulatorDefinition.class, control -> control.claimTransformer(circuit));
        each(Kind.VSOURCE, SourceDefinition.class, this::addSource);
        for (Kind kind : PASSIVE) {
            each(kind, Passive.class, this::addElement);
        }
    }

    /** The sources and passive elements alone. */
    public static Assembly wiring(DssCircuit circuit) {
        return new Assembly(circuit);
    }

    public static Assembly whole(DssCircuit circuit, boolean withControls) {
        var assembly = new Assembly(circuit);
        assembly.refuseUnsupported(withControls);
        assembly.each(Kind.LINE, LineDefinition.class, assembly::addDisabledSwitch);
        for (Kind kind : List.of(Kind.LOAD, Kind.GENERATOR, Kind.STORAGE, Kind.PVSYSTEM)) {
            assembly.each(kind, Converter.class, assembly::addConverter);
        }
        if (withControls) {
            assembly.each(
                    Kind.REGCONTROL,
                    RegulatorDefinition.class,
                    it -> it.build(circuit).ifPresent(assembly::add));
            assembly.each(
                    Kind.CAPCONTROL,
                    CapacitorControlDefinition.class,
                    it -> it.build(circuit).ifPresent(assembly::add));
            assembly.each(Kind.INVCONTROL, InverterControlDefinition.class, assembly::addInverterControl);
        }
        return assembly;
    }

    private <T extends Definition> void each(Kind kind, Class<T> type, Consumer<T> action) {
        for (Definition definition : circuit.all(kind)) {
            try {
                action.accept(type.cast(definition));
            } catch (ScriptFault refusal) {
                throw refusal.of(definition.qualifiedName()).at(definition.where);
            } catch (ArithmeticException e) {
                throw new ScriptFault("its impedance is zero or singular")
                        .of(definition.qualifiedName())
                        .at(definition.where);
            }
        }
    }

    private void refuseUnsupported(boolean withControls) {
        for (Kind kind : Kind.values()) {
            boolean refused = kind.role == Role.UNSUPPORTED || (kind.role == Role.UNSUPPORTED_CONTROL && withControls);
            if (refused) {
                each(kind, Definition.class, definition -> {
                    if (definition.enabled) {
                        throw new ScriptFault(
                                "the class " + kind.className() + " is not supported, and leaving it out would"
                                        + " change the result; to go on without it, give it enabled=no");
                    }
                });
            }
        }
    }

    private void addSource(SourceDefinition definition) {
        if (definition.enabled) {
            Source source = definition.build(circuit);
            if (source.terminal().nodes().contains(Node.GROUND)) {
                throw new ScriptFault("a phase of its first terminal is on ground");
            }
            sources.add(source);
            name(source.terminal());
            Optional.ofNullable(source.returnTerminal()).ifPresent(this::name);
        }
    }

    private void addElement(Passive definition) {
        if (definition.enabled) {
            noteMissingBus(definition, definition instanceof Shunt ? 1 : definition.terminalCount());
            Element element = definition.element(circuit);
            elements.add(element);
            for (Terminal terminal : element.terminals()) {
                name(terminal);
            }
        }
    }

    /** A tie that the file disables stays as an open switch, so that a report can close it. */
    private void addDisabledSwitch(LineDefinition line) {
        if (!line.enabled && line.isSwitch && exists(line.terminal(0)) && exists(line.terminal(1))) {
            Line closed = (Line) line.element(circuit);
            elements.add(new Line(
                    closed.name(),
                    closed.from().switched(false),
                    closed.to().switched(false),
                    closed.seriesOhms(),
                    closed.shuntSiemens(),
                    closed.ratingAmps(),
                    closed.lengthKm()));
        }
    }

    private void addConverter(Converter converter) {
        if (!converter.isConnected()) {
            return;
        }
        noteMissingBus(converter, 1);
        int live = converter.pairs().size();
        if (live < converter.phases) {
            circuit.notes.add(
                    "shorted phase",
                    converter.where,
                    converter.qualifiedName() + " has a phase with both ends on one node, which carries no power");
        }
        if (live > 0) {
            name(converter.terminal(0));
            build(converter);
        }
    }

    private void build(Converter converter) {
        Settings settings = circuit.settings;
        if (converter instanceof LoadDefinition definition) {
            Load load = definition.build(settings);
            requireFinite(load.kw(), load.kvar(), load.kvarPerKw());
            if (definition.ignoresAllocation()) {
                circuit.notes.add(
                        "xfkva",
                        converter.where,
                        converter.qualifiedName() + ": as in OpenDSS, xfkva=0 leaves its kW as it was, 10 by default");
            }
            definition.neutralGrounding().ifPresent(grounding -> {
                elements.add(grounding);
                circuit.notes.add(
                        "rneut",
                        converter.where,
                        converter.qualifiedName()
                                + ": rneut grounds its star point; in OpenDSS it cancels out of a fully converged power flow");
            });
            addProfile(converter, () -> definition.profile(loads.size(), load, settings));
            loads.add(load);
        } else if (converter instanceof GeneratorDefinition definition) {
            Generator generator = definition.build(settings);
            addProfile(converter, () -> definition.profile(generators.size(), generator, settings));
            generators.add(finite(generator));
        } else if (converter instanceof StorageDefinition definition) {
            generators.add(finite(definition.build(circuit)));
        } else if (converter instanceof PvDefinition definition) {
            Device device = definition.build();
            finite(Objects.requireNonNull(device.stated()));
            addProfile(converter, () -> definition.profile(devices.size(), settings, sunProfiles));
            devices.add(device);
        }
    }

    private void addInverterControl(InverterControlDefinition control) {
        Map<String, Integer> places = new HashMap<>();
        devices.forEach(device -> places.put(device.id(), places.size()));
        for (PvDefinition inverter : control.enabled ? control.inverters(circuit) : List.<PvDefinition>of()) {
            Integer place = places.get(inverter.name);
            if (place != null && devices.get(place).preset() != null) {
                throw ScriptFault.unsupported("a second InvControl of " + inverter.qualifiedName());
            } else if (place != null) {
                devices.set(place, devices.get(place).withPreset(control.curvesFor(inverter, circuit)));
            }
        }
    }

    /** A shape plays no part in a snapshot, so a fault in it costs only the profile. */
    private void addProfile(Converter converter, Supplier<Optional<Profile>> profile) {
        try {
            profile.get().ifPresent(profiles::add);
        } catch (ScriptFault refusal) {
            circuit.notes.add(
                    "bad shape",
                    converter.where,
                    converter.qualifiedName() + " keeps its stated power at all times: " + refusal.getMessage());
        }
    }

    private static Generator finite(Generator generator) {
        requireFinite(generator.kw(), generator.kvar());
        return generator;
    }

    private static void requireFinite(double... powers) {
        for (double power : powers) {
            if (!Double.isFinite(power)) {
                throw new ScriptFault("its values give no finite power");
            }
        }
    }

    private void add(Control control) {
        if (control instanceof RegulatorControl regulator) {
            requireNodes(regulator.sensing().remote());
        } else if (control instanceof CapacitorControl switcher) {
            requireNodes(switcher.trigger() instanceof Voltage voltage ? voltage.across() : null);
            Voltage override = switcher.override();
            requireNodes(override == null ? null : override.across());
        }
        controls.add(control);
    }

    private void requireNodes(@Nullable Connection measured) {
        if (measured != null
                && !measured.pairs().stream()
                        .allMatch(pair -> exists(Terminal.of(measured.bus(), pair.from(), pair.to())))) {
            throw new ScriptFault("it measures at nodes that bus " + Names.quote(measured.bus()) + " does not have");
        }
    }

    private void noteMissingBus(Wired definition, int terminals) {
        for (int terminal = 0; terminal < terminals; terminal++) {
            if (!definition.hasBus(terminal)) {
                circuit.notes.add(
                        "no bus",
                        definition.where,
                        definition.qualifiedName() + " names no bus for terminal " + (terminal + 1)
                                + ", so it is connected to nothing there");
            }
        }
    }

    private void name(Terminal terminal) {
        List<Integer> known = nodes.computeIfAbsent(terminal.bus(), bus -> new ArrayList<>(4));
        for (Integer node : terminal.nodes()) {
            if (node != Node.GROUND && !known.contains(node)) {
                known.add(node);
            }
        }
    }

    private boolean exists(Terminal terminal) {
        List<Integer> known = nodes.getOrDefault(terminal.bus(), List.of());
        return terminal.nodes().stream().allMatch(node -> node == Node.GROUND || known.contains(node));
    }

    /** The nodes of each bus, both in the order in which they are first named. */
    public Map<String, List<Integer>> nodesByBus() {
        return Collections.unmodifiableMap(nodes);
    }

    /** The rated voltage to neutral at each source's bus. */
    public Map<String, Double> sourceVolts() {
        Map<String, Double> volts = new LinkedHashMap<>();
        for (Source source : sources) {
            volts.put(
                    source.terminal().bus(),
                    ((SourceDefinition) circuit.find(Kind.VSOURCE, source.name())).phaseVolts());
        }
        return volts;
    }

    public List<Source> sources() {
        return Collections.unmodifiableList(sources);
    }

    public List<Element> elements() {
        return Collections.unmodifiableList(elements);
    }

    public List<Device> devices() {
        return Collections.unmodifiableList(devices);
    }

    public List<Profile> profiles() {
        return Collections.unmodifiableList(profiles);
    }

    public Network network(List<Bus> buses) {
        return new Network(buses, sources, elements, loads, generators, controls, false);
    }
}
