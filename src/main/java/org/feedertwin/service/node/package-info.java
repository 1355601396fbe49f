/**
 * The single node. A message goes from its {@code Session} into the store's journal and is acknowledged; the feeder's
 * {@code Lane} reads it from there, steps the twin, stores the result, and has its {@code Outbox} publish it.
 */
@NullMarked
package org.feedertwin.service.node;

import org.jspecify.annotations.NullMarked;
