/**
 * Everything that speaks Kafka: the Kafka Streams host of a fleet of twins, the gateway between MQTT and Kafka, and
 * the simulator's Kafka transport. None of it needs Quarkus.
 */
@NullMarked
package org.feedertwin.service.kafka;

import org.jspecify.annotations.NullMarked;
