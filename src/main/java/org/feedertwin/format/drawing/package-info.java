/** Where a feeder's buses stand in a picture, for the live page and the reports alike. */
@NullMarked
package org.feedertwin.format.drawing;

import org.jspecify.annotations.NullMarked;
