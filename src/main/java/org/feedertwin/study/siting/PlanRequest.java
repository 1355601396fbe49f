package org.feedertwin.study.siting;

import java.time.Duration;
import java.util.Set;

/**
 * The question that a plan answers.
 *
 * @param allowExport whether planned generators may send power back to the source
 */
public record PlanRequest(
        Objective objective,
        Operation operation,
        Allowance compensators,
        Allowance generators,
        Tariff tariff,
        boolean allowExport,
        Search search) {

    /** What to minimise. */
    public enum Objective {
        /** The yearly cost of losses plus investment. */
        COST,
        /** The mean loss, whatever the devices cost. */
        LOSS
    }

    /** How the devices will be run. */
    public enum Operation {
        /** At their size, in every interval. */
        FIXED,
        /** At the best output up to their size, interval by interval. */
        VARIABLE
    }

    /** The price of lost energy. */
    public record Tariff(double perKwh, double daysPerYear) {
        public static final Tariff DEFAULT = new Tariff(0.139, 365);

        public Tariff {
            if (!(perKwh > 0 && daysPerYear > 0 && Double.isFinite(perKwh * daysPerYear))) {
                throw new IllegalArgumentException("the price and the days must be finite and above 0");
            }
        }

        /** What a steady loss of 1 kW costs in a year. */
        double perKwYear() {
            return perKwh * 24 * daysPerYear;
        }
    }

    /**
     * Where to look, and for how long.
     *
     * @param buses where devices may stand; empty for every bus that can take one
     * @param gap the share of the best plan's cost within which the search stops proving
     * @param periods a longer recording is condensed to this many periods for the search
     */
    public record Search(Set<String> buses, double gap, Duration timeLimit, int periods) {
        public static final Search DEFAULT = new Search(Set.of(), 1e-4, Duration.ofMinutes(4), 48);

        public Search {
            buses = Set.copyOf(buses);
            if (!(gap >= 0 && gap < 1) || timeLimit.isNegative() || periods < 1) {
                throw new IllegalArgumentException("a search needs a gap from 0 to 1, some time and a period");
            }
        }
    }

    Allowance allowance(DeviceKind kind) {
        return kind == DeviceKind.COMPENSATOR ? compensators : generators;
    }

    /** The kilowatts that one unit of yearly investment counts for in the objective. */
    double kwPerInvestment() {
        return objective == Objective.COST ? 1 / tariff.perKwYear() : 0;
    }

    double inObjectiveUnits(double costKw) {
        return objective == Objective.COST ? costKw * tariff.perKwYear() : costKw;
    }

    boolean limitsExport() {
        return generators.count() > 0 && !allowExport;
    }
}
