/** A simulated feeder's devices as SunSpec Modbus units. */
@NullMarked
package org.feedertwin.service.simulator.sunspec;

import org.jspecify.annotations.NullMarked;
