/** What is kept of past decisions, and the totals that are drawn from it. */
@NullMarked
package org.feedertwin.service.history;

import org.jspecify.annotations.NullMarked;
