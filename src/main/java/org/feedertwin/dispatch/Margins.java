package org.feedertwin.dispatch;

import org.feedertwin.flow.RatingPoint;
import org.feedertwin.flow.Violation;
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

    /** The same room at every limit, in per unit of voltage. */
    static Margins of(double pu) {
        return new Margins() {
            @Override
            public double upperPu(VoltagePoint point) {
                return pu;
            }

            @Override
            public double lowerPu(VoltagePoint point) {
                return pu;
            }

            @Override
            public double loading(RatingPoint point) {
                return pu / Violation.PU_PER_LOADING;
            }
        };
    }
}
