/** Runs simulated plants against live twins, over any transport, in real or in simulated time. */
@NullMarked
package org.feedertwin.service.simulator;

import org.jspecify.annotations.NullMarked;
