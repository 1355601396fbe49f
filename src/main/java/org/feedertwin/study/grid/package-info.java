/**
 * A balanced network in per unit, with generator limits and costs, as the planning studies use it.
 *
 * <p>Buses are referred to by their place in the list. Powers are on the grid's MVA base and angles are in radians.
 */
@NullMarked
package org.feedertwin.study.grid;

import org.jspecify.annotations.NullMarked;
