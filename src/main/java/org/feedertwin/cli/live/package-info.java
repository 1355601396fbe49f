/**
 * The commands of the service: {@code serve}, {@code simulate}, {@code demo}, {@code gateway}, {@code export} and
 * {@code acl}, with their settings.
 */
@NullMarked
package org.feedertwin.cli.live;

import org.jspecify.annotations.NullMarked;
