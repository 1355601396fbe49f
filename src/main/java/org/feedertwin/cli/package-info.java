/** The entry point, and below it the commands. Each parses its arguments, calls the library and prints; none computes. */
@NullMarked
package org.feedertwin.cli;

import org.jspecify.annotations.NullMarked;
