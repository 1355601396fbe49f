package org.feedertwin.twin.forecast;

import java.util.List;

/**
 * What the twin knows of the sun. Its level is the available power of an average inverter, as a share of its rating.
 *
 * @param level in the interval reviewed last
 * @param restlessness the recent change of level from one interval to the next, as a share of the envelope
 * @param envelope for each slot of the day, the level under a clear sky, over {@link ClearSky} where the feeder has a
 *     location; negative while unseen
 * @param flicker 0 where the sun has been steady within intervals, and 1 or more where clouds have passed
 * @param flickerSeen in how many intervals that could be told, up to the length of the memory
 */
public record SunMemory(
        double level, double restlessness, List<Double> envelope, List<Roof> roofs, double flicker, int flickerSeen) {

    public static final SunMemory EMPTY = new SunMemory(0, 0.12, List.of(), List.of(), 1, 0);

    /**
     * @param gain the inverter's level over the feeder's
     * @param scatter the root mean square error of that gain
     */
    public record Roof(String device, double gain, double scatter) {
        public Roof {
            gain = Smoothing.stored(gain);
            scatter = Smoothing.stored(scatter);
        }
    }

    public SunMemory {
        envelope = envelope.stream().map(Smoothing::stored).toList();
        roofs = List.copyOf(roofs);
        flicker = Smoothing.stored(flicker);
    }
}
