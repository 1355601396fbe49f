/** Checks readings, gathers them into intervals, and says when an interval is ready to be decided. */
@NullMarked
package org.feedertwin.twin.intake;

import org.jspecify.annotations.NullMarked;
