/** The data behind the live page: a feeder's diagram, its latest plan and its last day. The page itself is static. */
@NullMarked
package org.feedertwin.service.http.page;

import org.jspecify.annotations.NullMarked;
