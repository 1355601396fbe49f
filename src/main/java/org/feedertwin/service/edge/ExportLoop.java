package org.feedertwin.service.edge;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Holds one site's export limit. The site's load is its devices' power plus what its meter imports, and the devices may
 * produce that and the limit, shared by their ratings. This feeds the load forward, so nothing integrates. A meter that
 * lags makes the load seem to follow the devices, so a limit falls at once and rises only by steps.
 */
final class ExportLoop {
    private static final double RISE_SHARE = 0.2;
    private static final Duration RISE_TIME = Duration.ofSeconds(1);

    /** Of the rating: a smaller change is not worth a write. */
    private static final double DEAD_BAND = 0.01;

    /** A load this far below zero for so many samples means that the meter's sign is wrong. */
    private static final double IMPOSSIBLE_KW = -0.3;

    private static final int DOUBTS = 10;

    private record Seen(Instant at, double kw) {}

    private final Duration fresh;
    private final int devices;
    private final Map<String, Seen> produced = new HashMap<>();
    private final Map<String, Double> ratingsKw = new HashMap<>();
    private final Map<String, Seen> limits = new HashMap<>();
    private @Nullable Seen imported;
    private int doubts;

    ExportLoop(int devices, Duration poll) {
        this.devices = devices;
        fresh = poll.multipliedBy(3).plusSeconds(2);
    }

    synchronized void produced(String device, Instant time, double kw, double ratingKw) {
        produced.put(device, new Seen(time, kw));
        ratingsKw.put(device, ratingKw);
    }

    /** @return false if the meter cannot be right */
    synchronized boolean imported(Instant time, double kw) {
        imported = new Seen(time, kw);
        boolean allSeen = devices > 0
                && produced.values().stream()
                                .filter(each -> isFresh(each, time))
                                .count()
                        == devices;
        if (allSeen) {
            // A reversed meter looks right again once the devices give more than half the load, so the doubt is slow to
            // go.
            doubts = loadKw(time) < IMPOSSIBLE_KW
                    ? Math.min(1000 * DOUBTS, doubts + (doubts < DOUBTS ? 1 : 100))
                    : doubts < DOUBTS ? 0 : doubts - 1;
        }
        return doubts < DOUBTS;
    }

    private boolean isFresh(Seen seen, Instant time) {
        return !seen.at.plus(fresh).isBefore(time);
    }

    /** Zero, which is safe, without a meter. A device that is not heard is taken to give nothing, which is safe too. */
    private double loadKw(Instant time) {
        return imported == null || !isFresh(imported, time)
                ? 0
                : imported.kw
                        + produced.values().stream()
                                .filter(each -> isFresh(each, time))
                                .mapToDouble(Seen::kw)
                                .sum();
    }

    /** The device's part of a power. Until all ratings are known, the parts are equal. */
    synchronized double share(String device, double kw) {
        double total =
                ratingsKw.values().stream().mapToDouble(Double::doubleValue).sum();
        return ratingsKw.size() == devices && total > 0
                ? kw * ratingsKw.getOrDefault(device, 0.0) / total
                : kw / devices;
    }

    synchronized double limitKw(String device, double exportLimitKw, Instant time) {
        double ratingKw = ratingsKw.getOrDefault(device, 0.0);
        double wantedKw =
                Math.min(ratingKw, share(device, exportLimitKw + (doubts < DOUBTS ? Math.max(0, loadKw(time)) : 0)));
        Seen last = limits.getOrDefault(device, new Seen(time, share(device, exportLimitKw)));
        double steps = (double) Duration.between(last.at, time).toMillis() / (double) RISE_TIME.toMillis();
        double kw = wantedKw < last.kw
                ? wantedKw - DEAD_BAND * ratingKw / 2
                : wantedKw - last.kw < 2 * DEAD_BAND * ratingKw
                        ? last.kw
                        : last.kw + (wantedKw - DEAD_BAND * ratingKw - last.kw) * (1 - Math.pow(1 - RISE_SHARE, steps));
        limits.put(device, new Seen(time, Math.max(0, kw)));
        return Math.max(0, kw);
    }
}
