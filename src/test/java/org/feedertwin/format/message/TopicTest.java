package org.feedertwin.format.message;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TopicTest {
    @Test
    void namesAreLowerCaseAndPercentEncoded() {
        assertThat(new Topic("North/1", Topic.Kind.COMMAND, "PV+#50%").name())
                .isEqualTo("feedertwin/v1/north%2F1/command/pv%2B%2350%25");
        assertThat(Topic.of("lv", Topic.Kind.DECISION).name()).isEqualTo("feedertwin/v1/lv/decision");
    }

    @ParameterizedTest
    @ValueSource(strings = {"pv7", "a/b", "+", "#", "%2f", "100%", "müller straße", "屋根（２）", "a\u0001b", "☀️🏠"})
    void everyNameSurvivesATopicThatPahoAccepts(String name) {
        var topic = new Topic(name, Topic.Kind.TELEMETRY, name);

        assertThat(Topic.parse(topic.name())).contains(topic);
        org.eclipse.paho.client.mqttv3.MqttTopic.validate(topic.name(), false);
        assertThat(topic.name().chars()).noneMatch(unit -> unit >= 0xFDD0 || Character.isISOControl(unit));
    }

    @Test
    void readsEitherCaseAndLeavesAStrayPercentSign() {
        assertThat(Topic.parse("feedertwin/v1/lv/telemetry/Roof%2f2"))
                .contains(new Topic("lv", Topic.Kind.TELEMETRY, "roof/2"));
        assertThat(Topic.parse("feedertwin/v1/lv/telemetry/5%x%4").map(Topic::device))
                .contains("5%x%4");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "other/v1/lv/decision", "feedertwin/v2/lv/decision", "feedertwin/v1/lv", "feedertwin/v1/lv/x"
            })
    void otherTopicsAreNotOurs(String topic) {
        assertThat(Topic.parse(topic)).isEmpty();
    }
}
