/** Optimal reactive power dispatch: generator voltages, taps and shunts, at the case's own active powers. */
@NullMarked
package org.feedertwin.study.reactive;

import org.jspecify.annotations.NullMarked;
