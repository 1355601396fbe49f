/** Puts a feeder together from {@code feeder.yaml}, its network file and its devices. */
@NullMarked
package org.feedertwin.format.feeder;

import org.jspecify.annotations.NullMarked;
