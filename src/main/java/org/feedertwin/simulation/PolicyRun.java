package org.feedertwin.simulation;

import org.feedertwin.network.Recording;
import org.feedertwin.simulation.plant.IntervalResult;

/** One policy on its own copy of the plant. It is given the intervals one at a time, in order. */
interface PolicyRun {

    IntervalResult run(Recording.Interval interval);
}
