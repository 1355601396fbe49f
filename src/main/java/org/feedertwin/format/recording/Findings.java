package org.feedertwin.format.recording;

import java.util.ArrayList;
import java.util.List;

/**
 * What reading a recording has to tell the user.
 *
 * @param notes how the file was understood
 * @param warnings what was skipped or assumed, or looks wrong
 */
record Findings(List<String> notes, List<String> warnings) {
    Findings() {
        this(new ArrayList<>(), new ArrayList<>());
    }

    void note(String text) {
        notes.add(text);
    }

    void warn(String text) {
        warnings.add(text);
    }

    static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }
}
