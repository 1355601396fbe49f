/**
 * The AC power flow of a multi-conductor network, and its derivatives. Start at {@link org.feedertwin.flow.PowerFlow}.
 *
 * <p>Inside the package a vector x holds each node's voltage to ground, per unit of its bus, as a real and an imaginary
 * part. Currents are in kVA per unit of voltage, so that v conj(i) is in kW and kvar. Buses with nothing attached are
 * merged away; the rest are the <em>core</em>. A vector ends with two spare places that stand for ground.
 */
@NullMarked
package org.feedertwin.flow;

import org.jspecify.annotations.NullMarked;
