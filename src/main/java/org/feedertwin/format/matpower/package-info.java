/**
 * MATPOWER case files. A case is a MATLAB program: the reader follows the few kinds of statement that cases use to
 * state and convert their tables, and refuses the rest by line. Nothing in a file is run.
 */
@NullMarked
package org.feedertwin.format.matpower;

import org.jspecify.annotations.NullMarked;
