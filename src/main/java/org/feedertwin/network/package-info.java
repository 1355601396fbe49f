/**
 * The immutable model of a feeder: buses, passive elements, loads, devices and limits.
 *
 * <p>Conventions, for the whole product: quantities are volts, amperes, ohms, siemens, kW and kvar. A load's power is
 * positive when it consumes; a generator's or a device's when it injects. Names are in lower case. Node 0 of every bus
 * is ground, 1 to 3 are phases a to c, and 4 is a neutral conductor.
 */
@NullMarked
package org.feedertwin.network;

import org.jspecify.annotations.NullMarked;
