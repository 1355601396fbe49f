/** The sparse L·D·Lᵀ factorisation of a quasi-definite matrix, for the cone solver alone. */
@NullMarked
package org.feedertwin.conic.ldl;

import org.jspecify.annotations.NullMarked;
