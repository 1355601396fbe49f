package org.feedertwin.format.json;

import java.util.List;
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

    /** power-grid-model's share of the series impedance that a zigzag winding has in the zero sequence. */
    private static final double ZIGZAG_SHARE = 0.1;

    /** In the order of power-grid-model's numbers. */
    enum Winding {
        WYE,
        WYE_N,
        DELTA,
        ZIGZAG,
        ZIGZAG_N
    }

    /**
     * @param lineVolts its rating, which {@code tapPu} multiplies
     * @param groundingOhms from its star point, if that is grounded
     */
    record Side(Terminal terminal, double lineVolts, double tapPu, Winding winding, Complex groundingOhms) {
        boolean delta() {
            return winding == Winding.DELTA;
        }

        boolean isWye() {
            return winding == Winding.WYE || winding == Winding.WYE_N;
        }

        /** Whether each of its coils ends on a phase or on ground, since the formats give a star point no node. */
        boolean hasPlainCoils() {
            return delta() || (winding == Winding.WYE_N && groundingOhms.abs() == 0);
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

    /** The admittance of one per unit, on the second side. */
    private double baseSiemens() {
        return 1000 * kva / (to.tappedVolts() * to.tappedVolts());
    }

    private double turns() {
        return from.tappedVolts() / to.tappedVolts();
    }

    private ComplexMatrix pi(Complex seriesSiemens, double degrees) {
        Complex self = seriesSiemens.plus(magnetisingPu.times(baseSiemens() / 2));
        Complex ratio = Complex.polar(turns(), Math.toRadians(degrees));
        List<Complex> entries = List.of(
                self.times(1 / ratio.absSquared()),
                seriesSiemens.over(ratio.conjugate()).times(-1),
                seriesSiemens.over(ratio).times(-1),
                self);
        return ComplexMatrix.of(2, (row, column) -> entries.get(2 * row + column));
    }

    private Complex seriesOhms() {
        return seriesPu.times(1 / baseSiemens());
    }

    private Element branch(ComplexMatrix admittance, List<Element.Link> links) {
        return new FixedAdmittance(
                name,
                FixedAdmittance.Kind.BRANCH,
                List.of(from.terminal, to.terminal),
                admittance,
                links,
                List.of(ratingAmps(from), ratingAmps(to)));
    }

    Element balanced() {
        return branch(pi(seriesOhms().inverse(), lagDegrees), Element.Link.straight(1));
    }

    /** A wye facing a delta or a zigzag turns the phases by an odd number of hours, and any other pair by an even one. */
    boolean canHaveItsLag() {
        return Math.abs(lagDegrees) % 60 == (from.isWye() == to.isWye() ? 0 : 30);
    }

    Element threePhase() {
        return from.hasPlainCoils() && to.hasPlainCoils() ? fromCoils() : fromSequences();
    }

    private Element fromCoils() {
        List<Transformer.Coil> first = IntStream.range(0, 3)
                .mapToObj(k -> new Transformer.Coil(k, from.delta() ? (k + 1) % 3 : STAR))
                .toList();
        List<Transformer.Coil> second = first.stream()
                .map(coil -> coilAt(to, across(coil).times(Complex.polar(1, Math.toRadians(lagDegrees)))))
                .toList();
        List<Transformer.Winding> windings = List.of(winding(from, first), winding(to, second));
        return new Transformer(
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
    }

    private Element fromSequences() {
        Complex series = seriesOhms().inverse();
        List<ComplexMatrix> sequences = List.of(zeroSequence(), pi(series, lagDegrees), pi(series, -lagDegrees));
        ComplexMatrix admittance = ComplexMatrix.of(
                6,
                (row, column) -> IntStream.range(0, 3)
                        .mapToObj(n -> sequences
                                .get(n)
                                .get(row / 3, column / 3)
                                .times(Complex.polar(1.0 / 3, n * (column - row) * 2 * Math.PI / 3)))
                        .reduce(Complex.ZERO, Complex::plus));
        List<Element.Link> links = IntStream.range(0, 6)
                .mapToObj(k -> {
                    Winding winding = (k < 3 ? from : to).winding;
                    boolean grounded = winding == Winding.WYE_N || winding == Winding.ZIGZAG_N;
                    return new Element.Link(k, grounded ? Element.Link.TO_GROUND : k - k % 3 + (k + 1) % 3, k % 3);
                })
                .toList();
        return branch(admittance, links);
    }

    /** It passes only between two grounded wyes. */
    private ComplexMatrix zeroSequence() {
        double squared = turns() * turns();
        Complex fromOhms = from.groundingOhms.times(3 / squared);
        Complex toOhms = to.groundingOhms.times(3);
        if (from.winding == Winding.WYE_N && to.winding == Winding.WYE_N) {
            return pi(seriesOhms().plus(fromOhms).plus(toOhms).inverse(), 3 * lagDegrees);
        }
        List<Complex> own = List.of(toGround(from, to, fromOhms).times(1 / squared), toGround(to, from, toOhms));
        return ComplexMatrix.of(2, (row, column) -> row == column ? own.get(row) : Complex.ZERO);
    }

    /** In the zero sequence, referred to the second side. */
    private Complex toGround(Side side, Side other, Complex groundingOhms) {
        if (side.winding == Winding.ZIGZAG_N) {
            return seriesOhms().times(ZIGZAG_SHARE).plus(groundingOhms).inverse();
        }
        return side.winding == Winding.WYE_N && other.delta()
                ? seriesOhms().plus(groundingOhms).inverse().plus(magnetisingPu.times(baseSiemens()))
                : new Complex(0, -ANTI_FLOAT_PU * baseSiemens());
    }

    /** The voltage across a coil when the phases are balanced. */
    private static Complex across(Transformer.Coil coil) {
        IntFunction<Complex> at = conductor -> Complex.polar(conductor == STAR ? 0 : 1, -conductor * 2 * Math.PI / 3);
        return at.apply(coil.from()).minus(at.apply(coil.to()));
    }

    private static Transformer.Coil coilAt(Side side, Complex direction) {
        return IntStream.range(0, 16)
                .mapToObj(k -> new Transformer.Coil(k / 4, k % 4))
                .filter(coil -> coil.from() != coil.to() && side.delta() == (coil.from() != STAR && coil.to() != STAR))
                .filter(coil -> Math.abs(across(coil).over(direction).radians()) < 1e-6)
                .findFirst()
                .orElseThrow();
    }

    private Transformer.Winding winding(Side side, List<Transformer.Coil> coils) {
        return new Transformer.Winding(
                new Terminal(side.terminal.bus(), List.of(1, 2, 3, Node.GROUND), side.terminal.open()),
                coils,
                side.lineVolts / (side.delta() ? 1 : Math.sqrt(3)),
                kva,
                seriesPu.re() / 2,
                side.tapPu,
                ratingAmps(side));
    }

    /** Half of the magnetising branch across each coil. */
    private Complex shunt(Side side, Transformer.Winding winding, int row, int column) {
        double siemens = 1000 * kva / 3 / Math.pow(winding.coilVolts() * side.tapPu, 2);
        int incidence = winding.coils().stream()
                .mapToInt(coil -> sign(coil, row) * sign(coil, column))
                .sum();
        return magnetisingPu
                .times(incidence * siemens / 2)
                .plus(new Complex(0, row == column ? -ANTI_FLOAT_PU * siemens : 0));
    }

    private static int sign(Transformer.Coil coil, int conductor) {
        return coil.from() == conductor ? 1 : coil.to() == conductor ? -1 : 0;
    }
}
