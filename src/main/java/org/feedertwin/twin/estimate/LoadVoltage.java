package org.feedertwin.twin.estimate;

/** An estimated voltage at a customer, and the standard deviation of its error. */
public record LoadVoltage(double pu, double deviationPu) {}
