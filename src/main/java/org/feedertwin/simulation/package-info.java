/** Replay: a recording run in closed loop under the twin and its rival policies, and the accounts of each. */
@NullMarked
package org.feedertwin.simulation;

import org.jspecify.annotations.NullMarked;
