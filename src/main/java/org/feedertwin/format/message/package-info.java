/** The JSON of every message, the topics that carry them, and the stored form of a twin's state. */
@NullMarked
package org.feedertwin.format.message;

import org.jspecify.annotations.NullMarked;
