/** SunSpec over Modbus: finding a device's models, reading it, and setting its limits and curves. */
@NullMarked
package org.feedertwin.service.sunspec;

import org.jspecify.annotations.NullMarked;
