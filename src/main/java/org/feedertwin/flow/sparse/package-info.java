/** Sparse matrices of small dense blocks, one block row for each bus, and their LU factors. */
@NullMarked
package org.feedertwin.flow.sparse;

import org.jspecify.annotations.NullMarked;
