/**
 * Meter data as a {@link org.feedertwin.network.Recording}. A reader for each layout puts the samples of its channels
 * in a store, in whatever order the file has them; {@code Wiring} ties channels to devices; and each pass resamples
 * the store to the feeder's interval. Curves and load shapes, which have no dates, are played directly.
 */
@NullMarked
package org.feedertwin.format.recording;

import org.jspecify.annotations.NullMarked;
