package org.feedertwin.twin;

import java.util.List;
import org.feedertwin.twin.message.Reading;
import org.feedertwin.twin.message.Refusal;

/**
 * What became of an event's readings. Each is in exactly one list.
 *
 * @param late came after their interval was decided
 */
public record Receipt(List<Reading> accepted, List<Reading> late, List<Reading> duplicates, List<Refusal> refused) {
    public static final Receipt NONE = new Receipt(List.of(), List.of(), List.of(), List.of());

    public Receipt {
        accepted = List.copyOf(accepted);
        late = List.copyOf(late);
        duplicates = List.copyOf(duplicates);
        refused = List.copyOf(refused);
    }
}
