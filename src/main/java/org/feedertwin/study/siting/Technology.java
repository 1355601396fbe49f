package org.feedertwin.study.siting;

/** The kinds of compensator. Each is planned as a shunt source of reactive power, so they differ only in price. */
public enum Technology {
    SVC(0.30, -305.1, 127_380),
    TCSC(1.50, -713.0, 153_750),
    UPFC(0.30, -269.1, 188_220);

    private static final double YEARLY_SHARE = 0.1;

    private final double cubic;
    private final double square;
    private final double linear;

    Technology(double cubic, double square, double linear) {
        this.cubic = cubic;
        this.square = square;
        this.linear = linear;
    }

    /** In US dollars, spread over ten years. */
    public Investment investment() {
        return new Investment(cubic, square, linear, YEARLY_SHARE);
    }
}
