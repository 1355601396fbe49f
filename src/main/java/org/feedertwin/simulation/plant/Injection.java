package org.feedertwin.simulation.plant;

/** What one device injects. */
public record Injection(double pKw, double qKvar) {}
