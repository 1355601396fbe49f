/**
 * The objects that an OpenDSS script defines, one class a file, and their translation into the network model. Each
 * takes its properties in the order written, because in OpenDSS a property often changes others. Internal to the
 * OpenDSS reader.
 */
@NullMarked
package org.feedertwin.format.opendss.circuit;

import org.jspecify.annotations.NullMarked;
