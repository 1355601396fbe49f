/** Bytes to model and back. Every reader refuses bad input with an {@link org.feedertwin.format.InputException}. */
@NullMarked
package org.feedertwin.format;

import org.jspecify.annotations.NullMarked;
