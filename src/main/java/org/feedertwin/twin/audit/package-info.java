/** Where a recording of measurements contradicts a feeder's records. */
@NullMarked
package org.feedertwin.twin.audit;

import org.jspecify.annotations.NullMarked;
