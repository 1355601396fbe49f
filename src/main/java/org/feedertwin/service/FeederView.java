package org.feedertwin.service;

import java.util.List;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinState;
import org.feedertwin.twin.message.Alarm;
import org.jspecify.annotations.Nullable;

/**
 * One feeder as it stands.
 *
 * @param id that of the twin's feeder, or of one of its copies
 * @param problem why its changed file was not taken up; null if the file in force is the newest
 * @param hostAlarms those of its store and its link, which its next decision will carry
 */
public record FeederView(
        String id, Twin twin, TwinState state, @Nullable String problem, List<Alarm> hostAlarms) {}
