package org.feedertwin.format.matpower;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.feedertwin.study.grid.Cost;
import org.feedertwin.study.grid.GridUnit;
import org.feedertwin.study.grid.Range;

/** What a generator may do and what it costs, in per unit. */
final class GeneratorRows {
    private static final int PIECEWISE = 1;
    private static final int POLYNOMIAL = 2;

    /** Printed break points are rounded, so the slopes of a convex curve may fall by this fraction. */
    private static final double ROUNDING = 1e-4;

    private GeneratorRows() {}

    static GridUnit.Capability capability(Table.Row row, double baseMva) {
        Range p = new Range(row.limit(Column.PMIN) / baseMva, row.limit(Column.PMAX) / baseMva);
        Range q = new Range(row.limit(Column.QMIN) / baseMva, row.limit(Column.QMAX) / baseMva);
        List<GridUnit.Cut> cuts = new ArrayList<>();
        if (row.finite(Column.PC1) != row.finite(Column.PC2)) {
            cuts.add(side(row, Column.QC1MAX, Column.QC2MAX, 1, baseMva));
            cuts.add(side(row, Column.QC1MIN, Column.QC2MIN, -1, baseMva));
        }
        // A dispatchable load keeps the power factor of its full demand.
        double kvarPerKw = (q.min() == 0 ? q.max() : q.min()) / p.min();
        if (p.min() < 0 && p.max() == 0 && q.min() * q.max() == 0 && Double.isFinite(kvarPerKw)) {
            cuts.add(new GridUnit.Cut(-kvarPerKw, 1, 0));
            cuts.add(new GridUnit.Cut(kvarPerKw, -1, 0));
        }
        return new GridUnit.Capability(p, q, cuts);
    }

    /** The line through two points of the capability curve, as an upper (sign 1) or a lower (-1) limit. */
    private static GridUnit.Cut side(Table.Row row, Column first, Column second, int sign, double baseMva) {
        double slope = (row.finite(second) - row.finite(first)) / (row.finite(Column.PC2) - row.finite(Column.PC1));
        double intercept = (row.finite(first) - slope * row.finite(Column.PC1)) / baseMva;
        return new GridUnit.Cut(-sign * slope, sign, sign * intercept);
    }

    /** Refuses limits that no output can meet. A power flow does not mind them, but an optimiser does. */
    static void checkLimits(Table.Row row) {
        for (Column[] pair : new Column[][] {{Column.PMIN, Column.PMAX}, {Column.QMIN, Column.QMAX}}) {
            double min = row.limit(pair[0]);
            double max = row.limit(pair[1]);
            if (row.finite(Column.GEN_STATUS) > 0 && (min > max || (min == max && Double.isInfinite(min)))) {
                throw row.error("no output lies between " + pair[0] + " and " + pair[1]);
            }
        }
    }

    static Cost cost(Table.Row row, double baseMva) {
        long model = row.whole(Column.MODEL);
        if (model != PIECEWISE && model != POLYNOMIAL) {
            throw row.error("the cost MODEL must be 1 (piecewise linear) or 2 (polynomial), not " + model);
        }
        long count = row.whole(Column.NCOST) * (model == PIECEWISE ? 2 : 1);
        int before = Column.NCOST.number();
        if (before + count > row.width()) {
            throw row.error("NCOST asks for " + count + " values but the row has " + (row.width() - before));
        }
        double[] values = IntStream.rangeClosed(before + 1, before + (int) count)
                .mapToDouble(row::cell)
                .toArray();
        if (!DoubleStream.of(values).allMatch(value -> Math.abs(value) <= Table.LARGEST)) {
            throw row.error("a cost must be finite, and at most 1e15 in size");
        }
        return model == PIECEWISE ? piecewise(row, values, baseMva) : polynomial(row, values, baseMva);
    }

    private static Cost polynomial(Table.Row row, double[] highestFirst, double baseMva) {
        double[] perUnit = new double[3];
        for (int power = 0; power < highestFirst.length; power++) {
            double coefficient = highestFirst[highestFirst.length - 1 - power];
            if (power < perUnit.length) {
                perUnit[power] = coefficient * Math.pow(baseMva, power);
            } else if (coefficient != 0) {
                throw row.error("a cost of degree " + power + " is not supported; the highest is quadratic");
            }
        }
        if (perUnit[2] < 0) {
            throw row.error("this cost is not convex: its quadratic coefficient is negative");
        }
        return new Cost(perUnit[2], List.of(new Cost.Piece(perUnit[1], perUnit[0])));
    }

    private static Cost piecewise(Table.Row row, double[] points, double baseMva) {
        if (points.length < 4) {
            throw row.error("a piecewise linear cost needs at least two points");
        }
        List<Cost.Piece> pieces = new ArrayList<>();
        double lastSlope = Double.NEGATIVE_INFINITY;
        for (int k = 2; k < points.length; k += 2) {
            if (points[k] - points[k - 2] < 1 / Table.LARGEST) {
                throw row.error("the powers of a piecewise linear cost must increase");
            }
            double slope = (points[k + 1] - points[k - 1]) / (points[k] - points[k - 2]);
            if (slope < lastSlope - ROUNDING * Math.abs(slope)) {
                throw row.error("this cost is not convex: its slope falls at " + points[k - 2] + " MW");
            }
            pieces.add(new Cost.Piece(slope * baseMva, points[k + 1] - slope * points[k]));
            lastSlope = slope;
        }
        return new Cost(0, pieces);
    }
}
