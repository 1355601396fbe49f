/**
 * The words of the OpenDSS language: lines into parameters, values into numbers, names into files. It knows nothing of
 * circuits, and is internal to the OpenDSS reader.
 */
@NullMarked
package org.feedertwin.format.opendss.syntax;

import org.jspecify.annotations.NullMarked;
