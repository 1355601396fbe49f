package org.feedertwin.format.message;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import org.feedertwin.twin.estimate.FallbackBasis;

/** Brings the stored state of an earlier release to today's form. */
final class StateMigration {

    private StateMigration() {}

    /**
     * In version 1, a command and its fallback held a limit and a reactive power where they now hold settings, and the
     * fallbacks rested on the source's highest level alone.
     */
    static JsonNode toCurrent(JsonNode stored) {
        for (JsonNode command : stored.findParents("fallback")) {
            gatherSettings(command);
            gatherSettings(command.path("fallback"));
        }
        for (JsonNode memory : stored.findParents("calibration")) {
            if (memory instanceof ObjectNode object) {
                FallbackBasis none = FallbackBasis.NONE;
                ObjectNode records = object.putObject("records");
                List.of("phases", "meters", "left", "withheld").forEach(records::putArray);
                records.putObject("fallbackBasis")
                        .put(
                                "source",
                                Math.max(
                                        0,
                                        memory.path("calibration")
                                                .path("highestSource")
                                                .asDouble()))
                        .put("usualLoad", none.usualLoad())
                        .put("peakLoad", none.peakLoad())
                        .putArray("biases");
            }
        }
        return stored;
    }

    private static void gatherSettings(JsonNode holder) {
        if (holder instanceof ObjectNode object) {
            List<String> moved = List.of("pLimitKw", "qKvar");
            ObjectNode settings = object.deepCopy().retain(moved);
            object.remove(moved).set("settings", settings);
        }
    }
}
