/** The MQTT client, its TLS, the embedded broker, and who may use which topic. */
@NullMarked
package org.feedertwin.service.mqtt;

import org.jspecify.annotations.NullMarked;
