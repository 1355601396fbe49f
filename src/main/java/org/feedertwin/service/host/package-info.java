/** What every host does for a feeder, apart from how messages arrive and where state is kept. */
@NullMarked
package org.feedertwin.service.host;

import org.jspecify.annotations.NullMarked;
