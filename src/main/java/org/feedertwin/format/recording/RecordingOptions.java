package org.feedertwin.format.recording;

import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/**
 * What a recording cannot always say for itself. Null leaves a matter to the file.
 *
 * @param map the table that ties meters to devices
 * @param timezone of times without an offset, if not the feeder's
 * @param step how long one reading lasts
 * @param fillGaps the longest gap over which a channel's last reading is held
 */
public record RecordingOptions(
        @Nullable Path map,
        @Nullable Unit unit,
        @Nullable Labels labels,
        @Nullable DateOrder dateOrder,
        @Nullable ZoneId timezone,
        @Nullable Duration step,
        Duration fillGaps) {

    public static final RecordingOptions NONE = new RecordingOptions(null, null, null, null, null, null, Duration.ZERO);

    /** Which end of its interval a reading's time names. */
    public enum Labels {
        START,
        END
    }

    /** The order of day, month and year in a date such as 01/02/03. */
    public enum DateOrder {
        DMY,
        MDY,
        YMD
    }
}
