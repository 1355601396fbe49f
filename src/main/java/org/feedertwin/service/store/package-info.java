/** The single node's SQLite file: messages not yet handled, readings, decisions, commands, acts and each twin's state. */
@NullMarked
package org.feedertwin.service.store;

import org.jspecify.annotations.NullMarked;
