package org.feedertwin.flow;

/** A phasor that is a linear function of the node voltages, and whose size is watched. */
public sealed interface Gauge permits VoltagePoint, RatingPoint, DevicePair {
    /** Its number among all the gauges of its power flow. */
    int id();
}
