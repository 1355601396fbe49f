/**
 * Where to install compensators and generators, and how large.
 *
 * <p>{@link org.feedertwin.study.siting.Planner} is the way in. Every plan is sized and costed on the AC power flow; the
 * cone relaxation only bounds what other sites could achieve. Inside the package all costs are in <i>kilowatts</i>: the
 * mean loss, plus the investment as the steady loss that would cost the same in a year.
 */
@NullMarked
package org.feedertwin.study.siting;

import org.jspecify.annotations.NullMarked;
