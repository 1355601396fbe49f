package org.feedertwin.network;

/** What one device injects. */
public record DeviceOutput(double pKw, double qKvar) {}
