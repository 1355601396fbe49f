/** The arguments and options that several groups of commands share. */
@NullMarked
package org.feedertwin.cli.option;

import org.jspecify.annotations.NullMarked;
