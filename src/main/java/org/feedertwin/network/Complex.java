package org.feedertwin.network;

/** A phasor, an impedance or an admittance. */
public record Complex(double re, double im) {
    public static final Complex ZERO = new Complex(0, 0);
    public static final Complex ONE = new Complex(1, 0);

    public static Complex polar(double magnitude, double radians) {
        return new Complex(magnitude * Math.cos(radians), magnitude * Math.sin(radians));
    }

    public Complex plus(Complex other) {
        return new Complex(re + other.re, im + other.im);
    }

    public Complex minus(Complex other) {
        return new Complex(re - other.re, im - other.im);
    }

    public Complex times(Complex other) {
        return new Complex(re * other.re - im * other.im, re * other.im + im * other.re);
    }

    public Complex times(double factor) {
        return new Complex(re * factor, im * factor);
    }

    public Complex over(Complex other) {
        return times(other.inverse());
    }

    public Complex inverse() {
        return conjugate().times(1 / absSquared());
    }

    public Complex conjugate() {
        return new Complex(re, -im);
    }

    public double absSquared() {
        return re * re + im * im;
    }

    public double abs() {
        return Math.sqrt(absSquared());
    }

    public double radians() {
        return Math.atan2(im, re);
    }
}
