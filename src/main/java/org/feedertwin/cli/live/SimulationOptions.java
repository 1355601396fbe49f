package org.feedertwin.cli.live;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Objects;
import org.feedertwin.cli.option.PlantOption;
import org.feedertwin.cli.option.RecordingFlags;
import org.feedertwin.format.InputException;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.recording.LoadedRecording;
import org.feedertwin.format.recording.Times;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.simulator.Pace;
import org.feedertwin.service.simulator.Playlist;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.twin.TwinSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code simulate} and {@code demo} play, and how fast. */
final class SimulationOptions {
    @Option(
            names = "--speed",
            paramLabel = "N",
            description = "Simulated seconds a second (1440, a day a minute; 0 for as fast as the twin answers).")
    private @Nullable Double speed;

    @Option(names = "--from", paramLabel = "TIME", description = "Begin at this time of the recording.")
    private @Nullable String from;

    @Option(names = "--loop", description = "Repeat the recording, as is done for a feeder's own days.")
    private boolean loop;

    @Option(names = "--arrays", description = "Over MQTT, send arrays of readings, not one message for each meter.")
    private boolean arrays;

    @Mixin
    private RunOptions run;

    @Mixin
    private RecordingFlags recordingFlags;

    @Mixin
    private PlantOption plant;

    TwinSettings.Clock clock() {
        return run.clock(TwinSettings.Clock.EVENT);
    }

    boolean sendsArrays() {
        return arrays;
    }

    PlantSettings plant(Feeder feeder) {
        return plant.settings(feeder);
    }

    LoadedRecording recording(LoadedFeeder loaded, @Nullable Path file) {
        return recordingFlags.open(loaded, file);
    }

    Pace pace(@Nullable Duration patience) {
        if (speed != null && !(speed == 0 || (speed >= 0.001 && Double.isFinite(speed)))) {
            throw new InputException("--speed must be above 0, or 0 for no pause, not " + speed);
        }
        if (clock() == TwinSettings.Clock.WALL && ((speed != null && speed != 1) || from != null)) {
            throw new InputException(
                    "--clock wall plays the present in real time; --speed and --from need --clock event");
        }
        return new Pace(clock(), Objects.requireNonNullElse(speed, Pace.USUAL_SPEED), patience);
    }

    /**
     * The intervals to play.
     *
     * @param own whether the recording came with the feeder
     * @param usualStart where to begin without {@code --from}
     */
    Playlist playlist(Feeder feeder, LoadedRecording recording, boolean own, Instant usualStart) {
        if (clock() == TwinSettings.Clock.WALL) {
            return Playlist.present(recording, feeder.rules().interval(), Instant.now(), run.intervals());
        }
        ZoneId zone = feeder.site().timezone();
        Instant start =
                from == null ? usualStart : Times.parse(from, zone, cause -> new InputException("--from: " + cause));
        if (start.isAfter(recording.last()) && (from != null || !(own || loop))) {
            throw new InputException("the recording's last interval is at " + Times.format(recording.last(), zone)
                    + ", before " + (from == null ? "the time that --data has reached" : "--from"));
        }
        return Playlist.recorded(recording, start, own || loop, run.intervals());
    }
}
