package org.feedertwin.service.mqtt;

/**
 * A message from the broker.
 *
 * @param acknowledgement lets the broker forget it. Run these in the order of arrival, from any thread; one that has
 *     outlived its connection does nothing, and a persistent session then brings the message again.
 */
public record MqttDelivery(String topic, byte[] payload, Runnable acknowledgement) {}
