package org.feedertwin.study.grid;

import java.util.List;

/**
 * A convex cost an hour of a per-unit power x: {@code quadratic * x * x} plus the highest of the pieces. A polynomial
 * has one piece.
 */
public record Cost(double quadratic, List<Piece> pieces) {
    public static final Cost FREE = new Cost(0, List.of(new Piece(0, 0)));

    public record Piece(double slope, double intercept) {}

    public Cost {
        pieces = List.copyOf(pieces);
    }

    public double at(double power) {
        return quadratic * power * power
                + pieces.stream()
                        .mapToDouble(piece -> piece.slope * power + piece.intercept)
                        .max()
                        .orElse(0);
    }
}
