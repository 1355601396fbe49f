package org.feedertwin.cli.option;

import java.nio.file.Path;
import java.time.Duration;
import org.feedertwin.cli.print.Output;
import org.feedertwin.format.InputException;
import org.feedertwin.format.TimeZones;
import org.feedertwin.format.feeder.LoadedFeeder;
import org.feedertwin.format.recording.LoadedRecording;
import org.feedertwin.format.recording.RecordingOptions;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.format.recording.Unit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options that say how a recording is read. */
public final class RecordingFlags {
    public static final String DESCRIPTION = "Readings: a long or wide CSV table, Ausgrid's layout, NEM12 or a curve."
            + " By default, a bundled feeder's own days or the network file's load shapes.";

    private static final int MINUTES_A_DAY = 1440;

    @Spec
    private CommandSpec command;

    @Option(
            names = "--map",
            paramLabel = "FILE",
            description = "Ties meters to devices, in a table meter,channel,device with an optional scale or base_kw."
                    + " A channel may feed many devices, as in the rows 1,GC,load.* and 1,GG,pv.*")
    private @Nullable Path map;

    @Option(
            names = "--unit",
            paramLabel = "UNIT",
            description = "Of a table's values: kw, w or mw for mean power, kwh, wh or mwh for energy."
                    + " By default the heading's, else kw.")
    private @Nullable Unit unit;

    @Option(
            names = "--labels",
            paramLabel = "start|end",
            description = "Which end of its interval a table's time names. By default the start.")
    private RecordingOptions.@Nullable Labels labels;

    @Option(
            names = "--date-order",
            paramLabel = "dmy|mdy|ymd",
            description = "How to read 01/02/2024, when no date in the file settles it.")
    private RecordingOptions.@Nullable DateOrder dateOrder;

    @Option(
            names = "--timezone",
            paramLabel = "ZONE",
            description = "Of the file's times that have no offset, as in Australia/Sydney or +10:00."
                    + " By default the feeder's.")
    private @Nullable String timezone;

    @Option(
            names = "--step-minutes",
            paramLabel = "N",
            description = "How long each reading in a table lasts. By default the spacing of its times.")
    private @Nullable Integer stepMinutes;

    @Option(
            names = "--fill-gaps",
            paramLabel = "MINUTES",
            description = "Hold the last reading over gaps up to this long. By default no gap is filled.")
    private int fillMinutes;

    /** Reads the recording, or the feeder's own if none is named, and warns of what was skipped or looks wrong. */
    public LoadedRecording open(LoadedFeeder loaded, @Nullable Path recording) {
        LoadedRecording read = openQuietly(loaded, recording);
        Output.warn(command.commandLine().getErr(), read.warnings());
        return read;
    }

    public LoadedRecording openQuietly(LoadedFeeder loaded, @Nullable Path recording) {
        if (recording != null) {
            return Recordings.read(recording, loaded.feeder(), options());
        }
        refuseWithoutFile();
        return Recordings.own(loaded);
    }

    public void refuseWithoutFile() {
        if (!options().equals(RecordingOptions.NONE)) {
            throw new InputException("--map and the other options for a recording need a file of readings");
        }
    }

    private RecordingOptions options() {
        if (stepMinutes != null && (stepMinutes < 1 || stepMinutes > MINUTES_A_DAY)) {
            throw new InputException("--step-minutes must be from 1 to " + MINUTES_A_DAY);
        }
        if (fillMinutes < 0 || fillMinutes > MINUTES_A_DAY) {
            throw new InputException("--fill-gaps must be from 0 to " + MINUTES_A_DAY + " minutes");
        }
        return new RecordingOptions(
                map,
                unit,
                labels,
                dateOrder,
                timezone == null
                        ? null
                        : TimeZones.named(timezone, cause -> new InputException("--timezone: " + cause)),
                stepMinutes == null ? null : Duration.ofMinutes(stepMinutes),
                Duration.ofMinutes(fillMinutes));
    }
}
