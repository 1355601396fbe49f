package org.feedertwin.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.network.Feeder;

/** The smallest feeder that needs control, as files, and its readings as devices would write them. */
public final class TwoHomes {
    public static final Path FOLDER =
            Path.of("src/test/resources/compatibility/v1/feeder").toAbsolutePath();
    public static final Feeder FEEDER = FeederLoader.load(FOLDER.toString()).feeder();
    public static final String ID = FEEDER.id();
    public static final Duration INTERVAL = FEEDER.rules().interval();

    private TwoHomes() {}

    /** The start of the interval so many after noon of a day in the past. */
    public static Instant start(int interval) {
        return Instant.parse("2025-01-15T12:00:00Z").plus(INTERVAL.multipliedBy(interval));
    }

    /** An array that completes a sunny interval. */
    public static String readings(Instant start) {
        return """
                [{"device": "home1", "start": "%1$s", "p_kw": 1.5}, {"device": "home2", "start": "%1$s", "p_kw": 0.5},
                 {"device": "pv1", "start": "%1$s", "p_kw": 10, "available_kw": 18},
                 {"device": "pv2", "start": "%1$s", "p_kw": 8, "available_kw": 27}]""".formatted(start);
    }

    public static String reading(Instant start, double kw) {
        return "{\"start\": \"" + start + "\", \"p_kw\": " + kw + "}";
    }

    /** Copies the feeder's files, under another id, to a folder of that name. */
    public static Path copy(Path parent, String id) throws IOException {
        Path folder = Files.createDirectories(parent.resolve(id));
        for (String name : List.of("network.csv", "devices.csv", "feeder.yaml")) {
            Files.writeString(
                    folder.resolve(name), Files.readString(FOLDER.resolve(name)).replace("id: lane", "id: " + id));
        }
        return folder;
    }
}
