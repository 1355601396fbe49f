package org.feedertwin.network;

import java.util.List;
import java.util.Locale;

/**
 * An element that is known by its admittance matrix alone.
 *
 * @param ratingsAmps one for each terminal, or empty
 */
public record FixedAdmittance(
        String name,
        Kind kind,
        List<Terminal> terminals,
        ComplexMatrix admittance,
        List<Link> links,
        List<Double> ratingsAmps)
        implements Element {

    public enum Kind {
        REACTOR,
        /** A balanced branch with a fixed ratio or phase shift. */
        BRANCH,
        /** A bus's own conductance and susceptance, whose power is load and not loss. */
        SHUNT
    }

    public FixedAdmittance {
        terminals = List.copyOf(terminals);
        links = List.copyOf(links);
        ratingsAmps = List.copyOf(ratingsAmps);
    }

    @Override
    public String className() {
        return kind.name().toLowerCase(Locale.ROOT);
    }

    @Override
    public double ratingAmps(int terminal) {
        return ratingsAmps.isEmpty() ? Double.POSITIVE_INFINITY : ratingsAmps.get(terminal);
    }

    @Override
    public boolean countsAsLoss() {
        return kind != Kind.SHUNT;
    }
}
