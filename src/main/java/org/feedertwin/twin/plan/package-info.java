/**
 * Chooses commands that hold the limits whatever the sun does, across the uncertainty of loads, source and model.
 *
 * <p>Here a {@link org.feedertwin.network.Setpoints} named <em>orders</em> holds each device's limit on active power and
 * its reactive power; one named <em>output</em> holds what the devices then inject under some sky.
 */
@NullMarked
package org.feedertwin.twin.plan;

import org.jspecify.annotations.NullMarked;
