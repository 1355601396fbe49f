package org.feedertwin.format.opendss;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.feedertwin.format.Names;
import org.feedertwin.format.opendss.syntax.Location;
import org.feedertwin.format.opendss.syntax.Notes;
import org.feedertwin.format.opendss.syntax.Parameter;
import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.ScriptFiles;
import org.feedertwin.format.opendss.syntax.Tokenizer;
import org.feedertwin.network.Bus;
import org.jspecify.annotations.Nullable;

/** Where buses are drawn. They cannot change a result, so a fault in them is noted and passed over. */
final class Coordinates {
    private final Map<String, Bus.Position> positions = new HashMap<>();
    private final ScriptFiles files;
    private final Notes notes;

    Coordinates(ScriptFiles files, Notes notes) {
        this.files = files;
        this.notes = notes;
    }

    void read(String name, boolean latitudeFirst, Location where) {
        Optional<Path> file = files.find(name);
        if (file.isEmpty()) {
            notes.add(where, "there is no file " + Names.quote(name) + ", so buses have no coordinates from it");
            return;
        }
        Iterator<String> lines = files.lines(file.get());
        for (int line = 1; lines.hasNext(); line++) {
            List<Parameter> cells = Tokenizer.parameters(lines.next());
            try {
                if (!cells.isEmpty()) {
                    place(cells, latitudeFirst);
                }
            } catch (ScriptFault refusal) {
                notes.add(new Location(file.get(), line), "this is not a bus and two coordinates, and is skipped");
            }
        }
    }

    void set(List<Parameter> parameters) {
        place(parameters.stream().sorted(Comparator.comparing(Parameter::name)).toList(), false);
    }

    private void place(List<Parameter> cells, boolean latitudeFirst) {
        if (cells.size() < 3) {
            throw new ScriptFault("a bus and two coordinates are needed");
        }
        double first = cells.get(1).value().number();
        double second = cells.get(2).value().number();
        positions.put(
                cells.get(0).value().word(),
                latitudeFirst ? new Bus.Position(second, first) : new Bus.Position(first, second));
    }

    Bus.@Nullable Position of(String bus) {
        return positions.get(bus);
    }
}
