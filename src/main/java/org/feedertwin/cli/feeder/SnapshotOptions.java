package org.feedertwin.cli.feeder;

import java.nio.file.Path;
import java.time.Duration;
import java.time.ZonedDateTime;
import org.feedertwin.cli.option.FeederArgument;
import org.feedertwin.cli.option.RecordingFlags;
import org.feedertwin.cli.print.Output;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.flow.control.ControlledFlow;
import org.feedertwin.format.feeder.FeederCheck;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.recording.LoadedRecording;
import org.feedertwin.format.recording.Times;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of {@code flow} and {@code solve} that choose one instant, and say how the network behaves in it. */
final class SnapshotOptions {
    enum Controls {
        ON,
        OFF
    }

    /**
     * A feeder at one instant.
     *
     * @param start of the interval that was read; null for the network file's own state
     */
    record Snapshot(
            PowerFlow flow, Conditions conditions, @Nullable ZonedDateTime start, boolean isOpenDss) {
        Feeder feeder() {
            return flow.feeder();
        }

        ControlledFlow controlled() {
            var controlled = new ControlledFlow(flow);
            return start == null
                    ? controlled
                    : controlled.atHour(start.toLocalTime().toSecondOfDay() / 3600.0);
        }

        String caption() {
            return start == null ? "At the network file's own load" : "In the interval from " + time();
        }

        @Nullable
        String time() {
            return start == null ? null : Times.format(start.toInstant(), start.getZone());
        }
    }

    @Option(
            names = "--readings",
            paramLabel = "FILE",
            description = "A long or wide CSV table, Ausgrid's layout, NEM12 or a curve."
                    + " By default loads are as the network file states them.")
    private @Nullable Path readings;

    @Option(
            names = "--at",
            paramLabel = "TIME",
            description = "The interval to take, as in 2012-01-01T12:00, or 12:00 in a single day's readings."
                    + " Without --readings, from the feeder's own days or load shapes.")
    private @Nullable String at;

    @Option(
            names = "--controls",
            paramLabel = "on|off",
            description = "Whether regulators and capacitors switch by their own controls (default: on).")
    private Controls controls = Controls.ON;

    @Mixin
    private RecordingFlags recordingFlags;

    Snapshot take(FeederArgument argument, Output output) {
        LoadedFeeder loaded = controls == Controls.ON ? argument.load() : argument.loadWithoutControls();
        Feeder feeder = loaded.feeder();
        Conditions conditions = Conditions.stated(feeder);
        ZonedDateTime start = null;
        if (readings == null && at == null) {
            recordingFlags.refuseWithoutFile();
        } else {
            LoadedRecording recording = recordingFlags.open(loaded, readings);
            Recording.Interval interval = recording.at(at, feeder);
            conditions = interval.conditions();
            start = interval.start().atZone(feeder.site().timezone());
            Duration length = feeder.rules().interval();
            if (recording.summary().steps().stream().anyMatch(step -> step.compareTo(length) < 0)) {
                output.err()
                        .println("note: the readings are averaged over the " + length.toMinutes() + " minutes from "
                                + start.toLocalTime() + "; interval_minutes in feeder.yaml sets that length.");
            }
        }
        var flow = new PowerFlow(feeder);
        output.warn(FeederCheck.wiring(flow));
        return new Snapshot(flow, conditions, start, loaded.isOpenDss());
    }
}
