/**
 * The branch-flow model of a balanced grid, and the sequential cone programming that solves it exactly. It is the
 * machinery under the studies, and not meant for use on its own.
 *
 * <p>A branch is an ideal transformer, then a pi section of impedance z = r + jx. The symbols, all in per unit:
 *
 * <ul>
 *   <li>w: a bus's squared voltage, and θ its angle;
 *   <li>u: the squared voltage behind a branch's transformer, w / tap², which makes a free tap a linear limit;
 *   <li>S = P + jQ: the power into the series impedance, and ℓ its squared current;
 *   <li>N = u − conj(z)·S: the voltage before the impedance times the conjugate of the one after it.
 * </ul>
 *
 * <p>Balances, voltage drops and limits are linear or conic in these. Only two equations a branch are not: ℓ = |S|² / u,
 * and θ(from) − θ(to) − shift = arg N.
 */
@NullMarked
package org.feedertwin.study.branchflow;

import org.jspecify.annotations.NullMarked;
