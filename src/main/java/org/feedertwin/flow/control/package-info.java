/** Regulator and capacitor controls, run to rest around the power flow as in OpenDSS's static control mode. */
@NullMarked
package org.feedertwin.flow.control;

import org.jspecify.annotations.NullMarked;
