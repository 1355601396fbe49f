package org.feedertwin.service;

import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinState;
import org.jspecify.annotations.Nullable;

/**
 * One feeder as it stands.
 *
 * @param id that of the twin's feeder, or of one of its copies
 * @param problem why its changed file was not taken up; null if the file in force is the newest
 */
public record FeederView(
        String id, Twin twin, TwinState state, @Nullable String problem) {}
