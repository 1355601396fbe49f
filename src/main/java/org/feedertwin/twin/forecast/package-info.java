/** Learns how the sun and the demand behave, fills in what was not measured, and looks one interval ahead. */
@NullMarked
package org.feedertwin.twin.forecast;

import org.jspecify.annotations.NullMarked;
