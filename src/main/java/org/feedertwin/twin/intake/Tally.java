package org.feedertwin.twin.intake;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.feedertwin.twin.message.Reading;
import org.jspecify.annotations.Nullable;

/**
 * What one meter has reported of one interval. Sums are whole numbers, so that the order of the pieces cannot change a
 * mean by even a bit.
 *
 * @param spans the seconds covered, counted from the interval's start: from, to, from, to, in order and apart
 * @param socPct a battery's charge at the end of the last of them
 */
public record Tally(
        String meter,
        List<Integer> spans,
        Sum p,
        Sum q,
        Sum v,
        Sum available,
        @Nullable Double socPct) {
    static final int MOST_SPANS = 64;

    /** Millionths of the unit, times seconds. */
    public record Sum(long total, int seconds) {
        private static final Sum ZERO = new Sum(0, 0);
        private static final double MILLION = 1e6;

        private Sum plus(@Nullable Double value, int duration) {
            return value == null ? this : new Sum(total + Math.round(value * MILLION) * duration, seconds + duration);
        }

        private @Nullable Double mean() {
            return seconds == 0 ? null : (double) total / seconds / MILLION;
        }
    }

    public Tally {
        spans = List.copyOf(spans);
    }

    static Tally empty(String meter) {
        return new Tally(meter, List.of(), Sum.ZERO, Sum.ZERO, Sum.ZERO, Sum.ZERO, null);
    }

    private boolean overlaps(int from, int to) {
        for (int i = 0; i < spans.size(); i += 2) {
            if (from < spans.get(i + 1) && spans.get(i) < to) {
                return true;
            }
        }
        return false;
    }

    /** With one more piece. One for just the time that it covers so far is a correction, and any other overlap is left out. */
    Tally taking(Reading.Power reading, int from, int to) {
        if (spans.equals(List.of(from, to))) {
            return empty(meter).plus(reading, from, to);
        }
        return overlaps(from, to) ? this : plus(reading, from, to);
    }

    boolean isFragmented() {
        return spans.size() > 2 * MOST_SPANS;
    }

    private Tally plus(Reading.Power reading, int from, int to) {
        List<Integer> ends = new ArrayList<>(spans);
        for (Integer end : List.of(from, to)) {
            // Where two spans touch, their common end drops out and they become one.
            if (!ends.remove(end)) {
                ends.add(end);
            }
        }
        Collections.sort(ends);
        int seconds = to - from;
        return new Tally(
                meter,
                ends,
                p.plus(reading.pKw(), seconds),
                q.plus(reading.qKvar(), seconds),
                v.plus(Sample.of(reading).vVolts(), seconds),
                available.plus(reading.availableKw(), seconds),
                to == ends.get(ends.size() - 1) ? reading.socPct() : socPct);
    }

    int lastSecond() {
        return spans.get(spans.size() - 1);
    }

    Sample mean() {
        return new Sample(Objects.requireNonNull(p.mean()), q.mean(), v.mean(), available.mean(), socPct);
    }
}
