/**
 * Cone programs and their solver. Nothing here knows of electricity.
 *
 * <p>Write a program with {@link org.feedertwin.conic.ProgramBuilder} and hand it to a {@link
 * org.feedertwin.conic.ConeSolver}.
 */
@NullMarked
package org.feedertwin.conic;

import org.jspecify.annotations.NullMarked;
