/** The planners' commands: {@code opf}, {@code orpd} and {@code plan}. */
@NullMarked
package org.feedertwin.cli.study;

import org.jspecify.annotations.NullMarked;
