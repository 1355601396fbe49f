/**
 * Reads OpenDSS scripts. {@link org.feedertwin.format.opendss.OpenDssReader} is the only public part: it runs a
 * script's commands against the objects of {@code circuit}, and returns the network that is left at the end.
 */
@NullMarked
package org.feedertwin.format.opendss;

import org.jspecify.annotations.NullMarked;
