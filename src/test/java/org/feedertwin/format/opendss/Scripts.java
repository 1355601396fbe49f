package org.feedertwin.format.opendss;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;

/** Small scripts, read and solved. */
public final class Scripts {
    private Scripts() {}

    public static NetworkFile read(Path folder, String script) {
        return OpenDssReader.read(write(folder, "master.dss", script));
    }

    public static Path write(Path folder, String name, String text) {
        try {
            Files.createDirectories(folder.resolve(name).getParent());
            return Files.writeString(folder.resolve(name), text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Feeder feeder(NetworkFile file) {
        return Feeder.of("test", file.network(), file.devices());
    }

    public static ControlledFlow.Result solve(NetworkFile file) {
        Feeder feeder = feeder(file);
        return new ControlledFlow(new PowerFlow(feeder)).solve(Conditions.stated(feeder));
    }

    public static <T extends Element> T element(NetworkFile file, Class<T> type, String name) {
        return file.network().elements().stream()
                .filter(element -> type.isInstance(element) && element.name().equals(name))
                .map(type::cast)
                .findFirst()
                .orElseThrow();
    }
}
