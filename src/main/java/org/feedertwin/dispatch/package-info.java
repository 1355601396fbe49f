/**
 * Conditions in, verified setpoints out: the least losses and curtailment within the feeder's limits, by sequential
 * second-order cone programming. Start at {@link org.feedertwin.dispatch.Dispatcher}.
 */
@NullMarked
package org.feedertwin.dispatch;

import org.jspecify.annotations.NullMarked;
