package org.feedertwin.twin;

/** A decision and the state after it. */
record Decided(TwinState state, Outcome outcome) {}
