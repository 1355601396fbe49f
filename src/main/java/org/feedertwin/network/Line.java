package org.feedertwin.network;

import java.util.List;

/**
 * A line, cable or switch as a pi section.
 *
 * @param shuntSiemens the whole line's; half stands at each end
 * @param ratingAmps infinite where none is stated
 * @param lengthKm zero where the file gives no length in a known unit
 */
public record Line(
        String name,
        Terminal from,
        Terminal to,
        ComplexMatrix seriesOhms,
        ComplexMatrix shuntSiemens,
        double ratingAmps,
        double lengthKm)
        implements Element {

    /** Closing closes both ends; opening opens the second. */
    public Line switched(boolean closed) {
        Terminal first = closed ? from.switched(true) : from;
        return new Line(name, first, to.switched(closed), seriesOhms, shuntSiemens, ratingAmps, lengthKm);
    }

    public boolean isClosed() {
        return from.open().isEmpty() && to.open().isEmpty();
    }

    @Override
    public String className() {
        return "line";
    }

    @Override
    public List<Terminal> terminals() {
        return List.of(from, to);
    }

    @Override
    public ComplexMatrix admittance() {
        int n = seriesOhms.size();
        ComplexMatrix series = seriesOhms.inverse();
        return ComplexMatrix.of(
                2 * n,
                (row, column) -> row / n == column / n
                        ? series.get(row % n, column % n)
                                .plus(shuntSiemens.get(row % n, column % n).times(0.5))
                        : series.get(row % n, column % n).times(-1));
    }

    @Override
    public List<Link> links() {
        return Link.straight(seriesOhms.size());
    }

    @Override
    public double ratingAmps(int terminal) {
        return ratingAmps;
    }

    @Override
    public boolean countsAsLoss() {
        return true;
    }
}
