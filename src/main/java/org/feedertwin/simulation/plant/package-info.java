/**
 * The simulated feeder: its true circuit, devices that obey commands, meters, and the link that carries their messages.
 * It shares the power flow with the twin and nothing else.
 */
@NullMarked
package org.feedertwin.simulation.plant;

import org.jspecify.annotations.NullMarked;
