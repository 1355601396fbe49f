package org.feedertwin.simulation.plant;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.feedertwin.simulation.plant.Chance.Purpose;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Reading;

/** Carries messages between the plant and its controller, and loses, delays and repeats some. */
final class Link {

    private final PlantSettings.Messaging faults;
    private final Chance chance;

    Link(PlantSettings.Messaging faults, Chance chance) {
        this.faults = faults;
        this.chance = chance;
    }

    boolean isCut(Instant time) {
        return faults.outages().stream().anyMatch(outage -> outage.covers(time));
    }

    boolean loses(String device, Command command) {
        return chance.happens(
                faults.lostCommands(),
                Purpose.LOST_COMMAND,
                device,
                command.validFrom().getEpochSecond());
    }

    /** What arrives of readings that are all sent at one time. */
    List<Delivery> carry(List<Reading> readings, Instant sent) {
        if (isCut(sent)) {
            return List.of();
        }
        long time = sent.getEpochSecond();
        List<Delivery> deliveries = new ArrayList<>();
        for (Reading reading : readings) {
            String name = reading.device();
            if (chance.happens(faults.lostReadings(), Purpose.LOST_READING, name, time)) {
                continue;
            }
            boolean late = chance.happens(faults.late(), Purpose.LATE, name, time);
            deliveries.add(new Delivery(reading, late ? delay(Purpose.DELAY, name, time) : Duration.ZERO));
            if (chance.happens(faults.repeated(), Purpose.REPEATED, name, time)) {
                deliveries.add(new Delivery(reading, delay(Purpose.REPEAT_DELAY, name, time)));
            }
        }
        deliveries.removeIf(delivery -> isCut(sent.plus(delivery.delay())));
        deliveries.sort(Comparator.comparing(Delivery::delay));
        return deliveries;
    }

    private Duration delay(Purpose purpose, String name, long time) {
        return Duration.ofMillis(1
                + (long) (chance.uniform(purpose, name, time)
                        * faults.longestDelay().toMillis()));
    }
}
