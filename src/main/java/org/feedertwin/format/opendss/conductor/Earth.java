package org.feedertwin.format.opendss.conductor;

import org.feedertwin.format.opendss.conductor.Conductor.Placed;
import org.feedertwin.network.Complex;

/**
 * The return path through the ground, by one of OpenDSS's three models.
 *
 * <p>Between conductors i and j at a distance d, the impedance per metre is jw(mu/2pi) ln(1/d) plus an earth term:
 * Carson's first terms, in which heights drop out; Carson's series to the fourth power of k = D sqrt(w mu/rho), with D
 * the distance to the other's image; or Deri's mirror at the complex depth p = sqrt(rho/(jw mu)). With Deri's model
 * alone, a conductor's resistance follows from its DC resistance by the skin effect.
 */
public record Earth(Model model, double ohmMetres, double hertz) {
    /** OpenDSS's rounding, kept so that results agree digit for digit. */
    private static final double MU = 12.56637e-7;

    private static final double LARGE_BESSEL_ARGUMENT = 35;
    private static final int BESSEL_TERMS = 120;

    public enum Model {
        CARSON,
        FULL_CARSON,
        DERI
    }

    double omega() {
        return 2 * Math.PI * hertz;
    }

    /** Ohms per metre between two paths at these places, a geometric mean distance apart. */
    Complex mutualOhms(Placed a, Placed b, double distance) {
        Complex logarithm =
                switch (model) {
                    case CARSON -> new Complex(Math.log(658.5 * Math.sqrt(ohmMetres / hertz)), -Math.PI / 4);
                    case FULL_CARSON -> carsonSeries(a, b);
                    case DERI -> complexMirror(a, b);
                };
        return logarithm.minus(new Complex(Math.log(distance), 0)).times(new Complex(0, hertz * MU));
    }

    private Complex carsonSeries(Placed a, Placed b) {
        double image = a.distanceToImageOf(b);
        double theta = Math.asin(Math.abs(a.x() - b.x()) / image);
        double k = 2.8099e-3 * image * Math.sqrt(hertz / ohmMetres);
        double first = k / (3 * Math.sqrt(2)) * Math.cos(theta);
        double second = k * k / 16;
        double third = k * k * k / (45 * Math.sqrt(2)) * Math.cos(3 * theta);
        double fourth = Math.pow(k, 4) / 384;
        double p = Math.PI / 8
                - first
                + second * ((1.3659315 - Math.log(k)) * Math.cos(2 * theta) + theta * Math.sin(2 * theta))
                + third
                - fourth * Math.PI / 4 * Math.cos(4 * theta);
        double q = Math.log(1.85138 / k) / 2
                + first
                - second * Math.PI / 4 * Math.cos(2 * theta)
                + third
                - fourth * ((1.7825982 - Math.log(k)) * Math.cos(4 * theta) + theta * Math.sin(4 * theta));
        return new Complex(Math.log(image) + 2 * q, -2 * p);
    }

    private Complex complexMirror(Placed a, Placed b) {
        Complex depth = Complex.polar(Math.sqrt(ohmMetres / (omega() * MU)), -Math.PI / 4);
        Complex down = depth.times(2).plus(new Complex(Math.abs(a.height()) + Math.abs(b.height()), 0));
        Complex squared = down.times(down).plus(new Complex(Math.pow(a.x() - b.x(), 2), 0));
        return new Complex(Math.log(squared.abs()) / 2, squared.radians() / 2);
    }

    double resistanceOhms(Conductor conductor) {
        if (model != Model.DERI || conductor.dcOhms() == 0) {
            return conductor.acOhms();
        }
        Complex argument = new Complex(1, 1).times(Math.sqrt(hertz * MU / conductor.dcOhms()));
        Complex ratio = argument.abs() > LARGE_BESSEL_ARGUMENT
                ? Complex.ONE
                : bessel(0, argument).over(bessel(1, argument));
        return argument.times(ratio).re() * conductor.dcOhms() / 2;
    }

    /** The modified Bessel function of the first kind, of order 0 or 1, by its power series. */
    private static Complex bessel(int order, Complex z) {
        Complex quarterSquare = z.times(z).times(0.25);
        Complex term = order == 0 ? Complex.ONE : z.times(0.5);
        Complex sum = term;
        for (int m = 1; m < BESSEL_TERMS && term.absSquared() > 1e-34 * sum.absSquared(); m++) {
            term = term.times(quarterSquare).times(1.0 / (m * (m + order)));
            sum = sum.plus(term);
        }
        return sum;
    }
}
