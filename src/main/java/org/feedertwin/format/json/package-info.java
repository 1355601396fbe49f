/** Networks as power-grid-model and pandapower save them. */
@NullMarked
package org.feedertwin.format.json;

import org.jspecify.annotations.NullMarked;
