/** What {@code replay --out} writes: its CSV files and one self-contained page. */
@NullMarked
package org.feedertwin.format.report;

import org.jspecify.annotations.NullMarked;
