package org.feedertwin.service.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.Topic;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.junit.jupiter.api.Test;

class DepartedDevicesTest {
    private final DepartedDevices departed = new DepartedDevices();

    private List<String> cleared(long sequence, boolean changeWaits, String... devices) {
        Instant from = Instant.EPOCH;
        Stream<OutboundReader.Outbound> commands = Stream.of(devices)
                .map(device -> new OutboundReader.Outbound(
                        new Topic("lane", Topic.Kind.COMMAND, device),
                        CommandJson.write(new Command(
                                device,
                                sequence,
                                from,
                                from.plusSeconds(9),
                                1.0,
                                0,
                                new Command.Fallback(1.0, 0),
                                ""))));
        var decision = new Decision(
                sequence,
                from,
                from.plusSeconds(9),
                Mode.ACTIVE,
                Decision.Status.OPTIMAL,
                1.0,
                1.0,
                0.0,
                0.0,
                0,
                changeWaits ? List.of(new Alarm(Alarm.Kind.FEEDER_CHANGED, null, "")) : List.of());
        return departed
                .withClearances(Stream.concat(
                                commands,
                                Stream.of(new OutboundReader.Outbound(
                                        Topic.of("lane", Topic.Kind.DECISION), DecisionJson.write(decision))))
                        .toList())
                .stream()
                .filter(message -> message.payload().length == 0)
                .map(message -> message.topic().device())
                .toList();
    }

    @Test
    void aDeviceIsClearedOnceASettledDecisionHasLeftItOut() {
        assertThat(cleared(1, false, "pv1", "pv2")).isEmpty();
        assertThat(cleared(2, true, "pv1")).isEmpty();
        assertThat(cleared(3, false, "pv1")).isEmpty();
        assertThat(cleared(4, false, "pv1")).containsExactly("pv2");
        assertThat(cleared(5, false, "pv1")).isEmpty();
    }
}
