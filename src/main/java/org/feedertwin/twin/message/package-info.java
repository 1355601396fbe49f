/** What the twin exchanges with meters, devices and operators. How these are encoded is the job of {@code format}. */
@NullMarked
package org.feedertwin.twin.message;

import org.jspecify.annotations.NullMarked;
