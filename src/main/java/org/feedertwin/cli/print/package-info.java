/** How a command answers: tables, JSON, warnings, progress and its exit status. */
@NullMarked
package org.feedertwin.cli.print;

import org.jspecify.annotations.NullMarked;
