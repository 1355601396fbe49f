/** Optimal power flow of a balanced grid: a bound from a cone relaxation, and a confirmed AC point beside it. */
@NullMarked
package org.feedertwin.study.opf;

import org.jspecify.annotations.NullMarked;
