/** The offline commands on one feeder: {@code check}, {@code flow}, {@code solve} and {@code replay}. */
@NullMarked
package org.feedertwin.cli.feeder;

import org.jspecify.annotations.NullMarked;
