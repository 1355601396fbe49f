/** The MQTT client, its TLS, the embedded broker, and the simulated feeder's side of the topics. */
@NullMarked
package org.feedertwin.service.mqtt;

import org.jspecify.annotations.NullMarked;
