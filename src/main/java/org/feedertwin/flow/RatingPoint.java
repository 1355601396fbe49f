package org.feedertwin.flow;

import org.feedertwin.network.Node;

/**
 * The current in one conductor at one end of a rated element, as a share of the rating.
 *
 * @param element as {@code class.name}
 * @param zone shared by the points of one phase at buses that were merged into one
 */
public record RatingPoint(int id, String element, Node node, double ratingAmps, int zone) implements Gauge {
    /** Such as "line.l1 at 899.b". */
    public String name() {
        return element + " at " + node;
    }
}
