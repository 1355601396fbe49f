package org.feedertwin.format.opendss;

import java.nio.file.Path;
import java.util.Objects;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.format.InputException;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.format.opendss.circuit.Assembly;
import org.feedertwin.format.opendss.circuit.DssCircuit;
import org.feedertwin.format.opendss.circuit.LoadAllocation;
import org.feedertwin.format.opendss.syntax.Location;
import org.feedertwin.format.opendss.syntax.Notes;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.ScriptFiles;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.jspecify.annotations.Nullable;

/**
 * One circuit, from {@code Clear} on, and the commands that need its power flow.
 *
 * <p>In OpenDSS a {@code Solve} moves taps and capacitors for good. Several in a row move nothing more, so a
 * {@code Solve} waits, and runs just before the next change or at the end.
 */
final class Session {
    private final DssCircuit circuit;
    private final ScriptFiles files;
    private final Notes notes;
    private final boolean withControls;
    private final Budget budget;
    private final VoltageBases bases;
    private final Coordinates coordinates;
    private Location at;
    private @Nullable Location waitingSolve;
    private int allocationRounds = 2;

    Session(
            @Nullable Session cleared,
            ScriptFiles files,
            Notes notes,
            Location at,
            boolean withControls,
            Budget budget) {
        this.files = files;
        this.notes = notes;
        this.at = at;
        this.withControls = withControls;
        this.budget = budget;
        circuit = new DssCircuit(cleared == null ? null : cleared.circuit, files, notes, at, this::runWaitingSolve);
        bases = new VoltageBases(notes);
        coordinates = new Coordinates(files, notes);
        if (cleared != null && cleared.circuit.exists()) {
            notes.add(at, "this clears the circuit that was defined before it");
        }
    }

    void moveTo(Location line) {
        at = line;
        circuit.moveTo(line);
    }

    DssCircuit circuit() {
        return circuit;
    }

    VoltageBases bases() {
        return bases;
    }

    Coordinates coordinates() {
        return coordinates;
    }

    void setOption(String option, Value value) {
        if (Words.OPTIONS_THAT_MATTER.contains(option)) {
            runWaitingSolve();
        }
        switch (option) {
            case "voltagebases" -> bases.allow(files.numbers(value, 1000));
            case "numallociterations" -> allocationRounds = value.integer(0, 1000);
            default -> circuit.setOption(option, value);
        }
    }

    void solve() {
        if (!circuit.settings().isSnapshot()) {
            notes.add(at, "a Solve in a mode other than snapshot is skipped: the circuit is read at its stated powers");
        } else if (controlsAct() && circuit.hasControls()) {
            waitingSolve = at;
        }
    }

    void calculateBases() {
        Assembly wiring = Assembly.wiring(requireCircuit());
        budget.spendSolution(wiring.elements().size());
        bases.calculate(wiring);
    }

    void allocateLoads() {
        runWaitingSolve();
        for (int round = 0; round < allocationRounds; round++) {
            FlowResult flow = solveNow();
            if (!flow.converged()) {
                throw new ScriptFault("loads cannot be allocated, because the power flow diverges");
            }
            LoadAllocation.run(circuit, flow);
        }
        solve();
    }

    private void runWaitingSolve() {
        Location solve = waitingSolve;
        waitingSolve = null;
        if (solve != null && !solveNow().converged()) {
            notes.add(solve, "this Solve diverges, so it leaves taps and capacitors as they were");
        }
    }

    private FlowResult solveNow() {
        Assembly whole = Assembly.whole(requireCircuit(), controlsAct());
        budget.spendSolution(whole.elements().size());
        Feeder feeder = feeder(whole);
        FlowResult flow = new ControlledFlow(new PowerFlow(feeder))
                .leftAlone(Conditions.stated(feeder))
                .flow();
        if (flow.converged()) {
            circuit.keepPositions(flow.powerFlow().feeder().network());
        }
        return flow;
    }

    /** OpenDSS's curves are in per unit of each inverter's rated voltage, and ours of its bus's base. */
    private Feeder feeder(Assembly whole) {
        Feeder feeder = Feeder.of("", whole.network(bases.buses(whole, coordinates)), whole.devices());
        if (feeder.devices().stream().allMatch(device -> device.preset() == null)) {
            return feeder;
        }
        var flow = new PowerFlow(feeder);
        return feeder.withDevices(feeder.devices().stream()
                .map(device -> device.preset() == null
                        ? device
                        : device.withPreset(device.preset()
                                .rebased(Objects.requireNonNull(device.stated()).ratedVolts()
                                        / flow.baseVolts(device.connection()))))
                .toList());
    }

    private boolean controlsAct() {
        return withControls && circuit.settings().controlsOn();
    }

    private DssCircuit requireCircuit() {
        if (!circuit.exists()) {
            throw new ScriptFault("there is no circuit yet; 'New Circuit.name' must come first");
        }
        return circuit;
    }

    NetworkFile finish(Path master) {
        if (!circuit.exists()) {
            throw new InputException(master, "there is no 'New Circuit' in this OpenDSS script; name the master file");
        }
        Assembly whole = Assembly.whole(circuit, controlsAct());
        if (whole.sources().isEmpty()) {
            throw new InputException(master, "every source of the circuit is disabled");
        }
        if (bases.awaitCalculation()) {
            calculateBases();
        }
        if (waitingSolve != null) {
            runWaitingSolve();
            whole = Assembly.whole(circuit, controlsAct());
        }
        circuit.noteWhatIsSkipped();
        Feeder feeder = feeder(whole);
        bases.noteUnknownBuses(whole);
        bases.noteAssumed(feeder.network(), at);
        return new NetworkFile(
                feeder.network(), feeder.devices(), null, whole.profiles(), notes.sentences(), files.filesRead());
    }
}
