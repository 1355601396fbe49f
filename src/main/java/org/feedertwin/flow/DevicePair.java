package org.feedertwin.flow;

/** The voltage across one terminal pair of a device, per unit of what such a pair has at the bus's base. */
public record DevicePair(int id) implements Gauge {}
