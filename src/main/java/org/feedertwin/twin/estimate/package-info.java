/** Works out what happened in an interval from the readings that came, and what to remember of it. */
@NullMarked
package org.feedertwin.twin.estimate;

import org.jspecify.annotations.NullMarked;
