/**
 * A feeder's controller, as a deterministic state machine: {@link org.feedertwin.twin.Twin} takes a state and an event
 * and gives the next state and an output. It has no clock, thread or socket, so every host gives the same commands.
 */
@NullMarked
package org.feedertwin.twin;

import org.jspecify.annotations.NullMarked;
