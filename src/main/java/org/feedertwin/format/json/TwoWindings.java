package org.feedertwin.format.json;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Element;
import org.feedertwin.network.FixedAdmittance;
import org.feedertwin.network.Node;
import org.feedertwin.network.TapChanger;
import org.feedertwin.network.Terminal;
import org.feedertwin.network.Transformer;
import org.jspecify.annotations.Nullable;

/**
 * A transformer as an ideal ratio at its first end, and then a pi section, in per unit of its own rating.
 *
 * @param magnetisingPu of which half stands at each end
 * @param lagDegrees of the second side behind the first
 */
record TwoWindings(
        String name, Side from, Side to, double kva, Complex seriesPu, Complex magnetisingPu, double lagDegrees) {

    private static final int STAR = 3;

    /** Keeps an ungrounded winding from floating, as in OpenDSS. */
    private static final double ANTI_FLOAT_PU = 1e-8;

    /**
     * @param lineVolts its rating, which {@code tapPu} multiplies
     * @param groundingOhms from its star point; null where that is free, or it is a delta
     */
    record Side(
            Terminal terminal,
            double lineVolts,
            double tapPu,
            boolean delta,
            @Nullable Complex groundingOhms) {
        boolean hasOwnStar() {
            return !delta && (groundingOhms == null || groundingOhms.abs() > 0);
        }

        double tappedVolts() {
            return lineVolts * tapPu;
        }
    }

    /** From the magnitude of an impedance or admittance, and its real part. */
    static Complex withRealPart(double magnitude, double real) {
        return new Complex(real, Math.signum(magnitude) * Math.sqrt(Math.max(0, magnitude * magnitude - real * real)));
    }

    private double ratingAmps(Side side) {
        return 1000 * kva / Math.sqrt(3) / side.lineVolts;
    }

    Element balanced() {
        double siemens = 1000 * kva / (to.tappedVolts() * to.tappedVolts());
        Complex series = seriesPu.inverse().times(siemens);
        Complex self = series.plus(magnetisingPu.times(siemens / 2));
        Complex ratio = Complex.polar(from.tappedVolts() / to.tappedVolts(), Math.toRadians(lagDegrees));
        List<Complex> entries = List.of(
                self.times(1 / ratio.absSquared()),
                series.over(ratio.conjugate()).times(-1),
                series.over(ratio).times(-1),
                self);
        return new FixedAdmittance(
                name,
                FixedAdmittance.Kind.BRANCH,
                List.of(from.terminal, to.terminal),
                ComplexMatrix.of(2, (row, column) -> entries.get(2 * row + column)),
                Element.Link.straight(1),
                List.of(ratingAmps(from), ratingAmps(to)));
    }

    /** Empty if no way of connecting these windings gives the lag. */
    Optional<Element> threePhase() {
        List<Transformer.Coil> first = IntStream.range(0, 3)
                .mapToObj(k -> new Transformer.Coil(k, from.delta ? (k + 1) % 3 : STAR))
                .toList();
        List<Transformer.Coil> second = first.stream()
                .flatMap(coil -> coilAt(to, across(coil).times(Complex.polar(1, Math.toRadians(lagDegrees)))).stream())
                .toList();
        if (second.isEmpty()) {
            return Optional.empty();
        }
        List<Transformer.Winding> windings = List.of(winding(from, first), winding(to, second));
        var unit = new Transformer(
                name,
                windings,
                List.of(seriesPu.im()),
                Complex.ZERO,
                ComplexMatrix.of(
                        8,
                        (row, column) -> row / 4 != column / 4
                                ? Complex.ZERO
                                : shunt(row < 4 ? from : to, windings.get(row / 4), row % 4, column % 4)),
                List.of(),
                new TapChanger(0, from.tapPu, from.tapPu, 0, null));
        return Optional.of(from.hasOwnStar() || to.hasOwnStar() ? withoutStars(unit) : unit);
    }

    /** The format gives a star point no node, so one that is not solidly grounded is eliminated. */
    private Element withoutStars(Transformer unit) {
        ComplexMatrix admittance = unit.admittance();
        List<Element.Link> links = new ArrayList<>();
        for (int w = 0; w < 2; w++) {
            Side side = w == 0 ? from : to;
            int first = 4 * w;
            int star = first + STAR;
            ComplexMatrix y = admittance;
            if (side.hasOwnStar()) {
                admittance = ComplexMatrix.of(
                        8,
                        (row, column) -> y.get(row, column)
                                .minus(y.get(row, star)
                                        .times(y.get(star, column))
                                        .over(y.get(star, star))));
            }
            IntStream.range(0, 3)
                    .forEach(k -> links.add(
                            new Element.Link(first + k, side.groundingOhms == null ? first + (k + 1) % 3 : star, k)));
        }
        return new FixedAdmittance(
                name,
                FixedAdmittance.Kind.BRANCH,
                unit.terminals(),
                admittance,
                links,
                List.of(ratingAmps(from), ratingAmps(to)));
    }

    /** The voltage across a coil when the phases are balanced. */
    private static Complex across(Transformer.Coil coil) {
        IntFunction<Complex> at = conductor -> Complex.polar(conductor == STAR ? 0 : 1, -conductor * 2 * Math.PI / 3);
        return at.apply(coil.from()).minus(at.apply(coil.to()));
    }

    private static Optional<Transformer.Coil> coilAt(Side side, Complex direction) {
        return IntStream.range(0, 16)
                .mapToObj(k -> new Transformer.Coil(k / 4, k % 4))
                .filter(coil -> coil.from() != coil.to() && side.delta == (coil.from() != STAR && coil.to() != STAR))
                .filter(coil -> Math.abs(across(coil).over(direction).radians()) < 1e-6)
                .findFirst();
    }

    private Transformer.Winding winding(Side side, List<Transformer.Coil> coils) {
        return new Transformer.Winding(
                new Terminal(side.terminal.bus(), List.of(1, 2, 3, Node.GROUND), side.terminal.open()),
                coils,
                side.lineVolts / (side.delta ? 1 : Math.sqrt(3)),
                kva,
                seriesPu.re() / 2,
                side.tapPu,
                ratingAmps(side));
    }

    /** Half of the magnetising branch across each coil, and the star point's grounding. */
    private Complex shunt(Side side, Transformer.Winding winding, int row, int column) {
        double siemens = 1000 * kva / 3 / Math.pow(winding.coilVolts() * side.tapPu, 2);
        int incidence = winding.coils().stream()
                .mapToInt(coil -> sign(coil, row) * sign(coil, column))
                .sum();
        Complex sum = magnetisingPu
                .times(incidence * siemens / 2)
                .plus(new Complex(0, row == column ? -ANTI_FLOAT_PU * siemens : 0));
        Complex ohms = side.groundingOhms;
        return row == STAR && column == STAR && ohms != null && ohms.abs() > 0 ? sum.plus(ohms.inverse()) : sum;
    }

    private static int sign(Transformer.Coil coil, int conductor) {
        return coil.from() == conductor ? 1 : coil.to() == conductor ? -1 : 0;
    }
}
