/** The impedance and capacitance of wires and cables from their construction. Internal to the OpenDSS reader. */
@NullMarked
package org.feedertwin.format.opendss.conductor;

import org.jspecify.annotations.NullMarked;
