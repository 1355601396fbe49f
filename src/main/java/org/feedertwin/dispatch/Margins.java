package org.feedertwin.dispatch;

import org.feedertwin.flow.RatingPoint;
import org.feedertwin.flow.VoltagePoint;

/** How far inside each limit a dispatch must stay. */
public interface Margins {
    Margins NONE = new Margins() {};

    default double upperPu(VoltagePoint point) {
        return 0;
    }

    default double lowerPu(VoltagePoint point) {
        return 0;
    }

    /** As a share of the rating. */
    default double loading(RatingPoint point) {
        return 0;
    }
}
