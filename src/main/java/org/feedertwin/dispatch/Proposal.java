package org.feedertwin.dispatch;

/**
 * The step that a cone program proposes, and what it expects there.
 *
 * @param u as in {@link Controls}
 * @param sizes of every gauge that has a limit
 * @param costKw with the curvature of the limits, and without the price of passing them
 */
record Proposal(double[] u, double[] sizes, double costKw, Multipliers multipliers) {}
