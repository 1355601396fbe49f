package org.feedertwin.format.recording;

import java.util.ArrayList;
import java.util.List;

/** Finds the 0:00 that a table writes under the old date after a day's other times, and so means 24:00. */
final class Midnights {
    private static final long DAY = 86_400;
    private static final long EVENING = 21 * 3600;
    private static final int RUN = 3;

    /** A channel's latest rows of one date, for as long as their times rise. */
    private static final class Run {
        private long first;
        private long last = Long.MIN_VALUE;
        private int length;
    }

    private final List<Run> runs = new ArrayList<>();

    WrittenTime place(int channel, WrittenTime time) {
        while (runs.size() <= channel) {
            runs.add(new Run());
        }
        Run run = runs.get(channel);
        long second = time.localSecond();
        boolean sameDate = Math.floorDiv(second, DAY) == Math.floorDiv(run.last, DAY);
        boolean closesDay = sameDate
                && second % DAY == 0
                && run.length >= RUN
                && run.first > second
                && run.last >= second + EVENING;
        if (!sameDate || second < run.last - 3600) {
            run.first = second;
            run.length = 0;
        }
        run.length += second > run.last ? 1 : 0;
        run.last = second;
        return closesDay ? new WrittenTime(second + DAY, time.offset(), true) : time;
    }
}
