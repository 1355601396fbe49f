package org.feedertwin.format.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.simulation.plant.IntervalResult;
import org.feedertwin.simulation.plant.Order;
import org.feedertwin.testing.Feeders;
import org.junit.jupiter.api.Test;

class TimelineTest {
    private static final Feeder FEEDER = Feeder.of(
            "two",
            Feeders.twoBuses(Complex.ONE, 0, 100, 0, 0),
            List.of(Device.pv("pv", Connection.grounded("end", 1), 10, 0)));

    private static IntervalResult result(int interval, double vMaxPu, double availableKw) {
        return new IntervalResult(
                Instant.ofEpochSecond(1800L * interval),
                new IntervalResult.State(1, vMaxPu, vMaxPu - 1.1, "end.a", 0, 0, 0),
                List.of(new IntervalResult.DeviceResult(availableKw, 0, 0, Order.FREE)));
    }

    private static ObjectNode columns(Timeline timeline) {
        ObjectNode columns = JsonNodeFactory.instance.objectNode();
        timeline.writeTo(columns);
        return columns;
    }

    @Test
    void aYearFitsThePageAndKeepsItsOneViolation() {
        var timeline = new Timeline(FEEDER);
        for (int i = 0; i < 17_520; i++) {
            timeline.add(result(i, i == 1001 ? 1.2 : 1.05, i % 2 * 8));
        }

        ObjectNode columns = columns(timeline);

        int slot = (int) Duration.ofMinutes(30 * 1001).dividedBy(timeline.step());
        assertThat(columns.get("vMax").size()).isBetween(Timeline.MOST_SLOTS / 2, Timeline.MOST_SLOTS);
        assertThat(columns.get("vMax").get(slot).asDouble()).isEqualTo(1.2);
        assertThat(columns.get("violated").get(slot).asInt()).isOne();
        assertThat(columns.get("availableKw")).allMatch(mean -> mean.asDouble() == 4);
    }

    @Test
    void aGapInTheRecordingIsAGapInTheChart() {
        var timeline = new Timeline(FEEDER);
        timeline.add(result(0, 1.01, 2));
        timeline.add(result(2, 1.02, 3));

        assertThat(columns(timeline).get("vMax")).hasToString("[1.01,null,1.02]");
        assertThat(columns(timeline).get("availableKw")).hasToString("[2.0,null,3.0]");
    }
}
