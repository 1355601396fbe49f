package org.feedertwin.study.siting;

/**
 * How much of one kind of device a plan may install, and at what price. Sizes are in Mvar or MW.
 *
 * @param count the most devices, each at a bus of its own
 * @param largest the most for one device
 * @param total the most for all together
 */
public record Allowance(int count, double largest, double total, Investment investment) {
    public static final double DEFAULT_COMPENSATOR_MVAR = 2;
    public static final double DEFAULT_GENERATION_MW = 4;
    public static final Allowance NONE = generators(0, DEFAULT_GENERATION_MW, Investment.NONE);

    public Allowance {
        if (count < 0 || !(largest > 0 && Double.isFinite(largest)) || !(total >= 0 && Double.isFinite(total))) {
            throw new IllegalArgumentException("an allowance needs a count from 0 and finite sizes above 0");
        }
        if (!investment.risesUpTo(largest)) {
            throw new IllegalArgumentException("the investment must not fall as the size grows");
        }
    }

    public static Allowance compensators(int count, double largestMvar, Investment investment) {
        return new Allowance(count, largestMvar, count * largestMvar, investment);
    }

    public static Allowance generators(int count, double totalMw, Investment investment) {
        return new Allowance(count, totalMw, totalMw, investment);
    }
}
