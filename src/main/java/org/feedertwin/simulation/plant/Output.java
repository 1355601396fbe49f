package org.feedertwin.simulation.plant;

/** What one device injects. */
public record Output(double pKw, double qKvar) {}
