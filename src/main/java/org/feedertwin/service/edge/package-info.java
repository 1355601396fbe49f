/** The agent that stands between the broker and SunSpec devices. */
@NullMarked
package org.feedertwin.service.edge;

import org.jspecify.annotations.NullMarked;
