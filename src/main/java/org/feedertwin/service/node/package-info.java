/** The single node: its feeders' workers keep their journals in the store, and reach their devices through a {@code Field}. */
@NullMarked
package org.feedertwin.service.node;

import org.jspecify.annotations.NullMarked;
