package org.feedertwin.dispatch;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ConeSolution;
import org.feedertwin.conic.ConeSolver;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.network.Battery;
import org.jspecify.annotations.Nullable;

/**
 * A battery's powers over many periods of h hours: the cone program
 *
 * <pre>   minimise Σ W_t(d_t − c_t) + (1 − η) c_t + (1/η − 1) d_t
 *   subject to e_t = e_t−1 + h (η c_t − d_t / η),  reserve ≤ e_t ≤ capacity. </pre>
 *
 * <p>It charges at c and discharges at d, η is its efficiency one way, and e its charge. W_t is the feeder's waste, whose slope is
 * the {@link StoragePrices} of period t; c and d are each a sum of one variable for each straight piece of that slope. Where taking
 * power is worth more than wasting it, the program would charge and discharge at once. It is then solved again, with each period
 * kept to the direction that it had.
 */
public final class StorageSchedule {
    /** A share of the rating below which a power is the solver's noise. */
    private static final double NOISE = 1e-5;

    private final Battery battery;
    private final int number;
    private final double storedKwh;
    private final List<StoragePrices> periods;
    private final double hours;

    /** @param number its place among {@link StoragePrices#batteries} */
    public StorageSchedule(Battery battery, int number, double storedKwh, List<StoragePrices> periods, double hours) {
        this.battery = battery;
        this.number = number;
        this.storedKwh = storedKwh;
        this.periods = List.copyOf(periods);
        this.hours = hours;
    }

    /** By period, positive when it discharges. It is idle if the program cannot be solved. */
    public double[] powersKw() {
        double[][] shares = solve(null);
        double[] charging = shares[0];
        double[] discharging = shares[1];
        double[][] kept =
                IntStream.range(0, periods.size()).anyMatch(t -> Math.min(charging[t], discharging[t]) > NOISE)
                        ? solve(t -> charging[t] > discharging[t])
                        : shares;
        return IntStream.range(0, periods.size())
                .mapToDouble(t -> kept[1][t] - kept[0][t])
                .map(share -> Math.abs(share) < NOISE ? 0 : share * battery.kva())
                .toArray();
    }

    /** c and d, as shares of the rating. */
    private double[][] solve(@Nullable IntPredicate charges) {
        var program = new ProgramBuilder();
        Affine[][] flows = new Affine[2][periods.size()];
        double eta = battery.oneWayEfficiency();
        double step = hours * battery.kva() / battery.kwh();
        double start = storedKwh / battery.kwh();
        Affine before = Affine.constant(start);
        for (int t = 0; t < periods.size(); t++) {
            flows[0][t] =
                    charges == null || charges.test(t) ? pieces(program, periods.get(t), -1, 1 - eta) : new Affine();
            flows[1][t] = charges == null || !charges.test(t)
                    ? pieces(program, periods.get(t), 1, 1 / eta - 1)
                    : new Affine();
            int charge = program.variable(Math.min(start, battery.reservePct() / 100), Math.max(start, 1));
            program.equal(
                    before.plus(flows[0][t], step * eta)
                            .plus(flows[1][t], -step / eta)
                            .plus(charge, -1),
                    0);
            before = Affine.of(charge);
        }
        ConeSolution solution = new ConeSolver().solve(program.build());
        return Stream.of(flows)
                .map(each -> Stream.of(each)
                        .mapToDouble(flow -> solution.isSolved() ? solution.value(flow) : 0)
                        .toArray())
                .toArray(double[][]::new);
    }

    /** The power in one direction, with its cost added to the program's. */
    private Affine pieces(ProgramBuilder program, StoragePrices prices, int direction, double lossShare) {
        var sum = new Affine();
        double[] shares = StoragePrices.SHARES;
        for (int s = Arrays.binarySearch(shares, 0);
                s + direction >= 0 && s + direction < shares.length;
                s += direction) {
            double width = Math.abs(shares[s + direction] - shares[s]);
            int piece = program.variable(0, width);
            program.cost(piece, direction * prices.at(number, s) + lossShare);
            program.quadratic(piece, piece, Math.abs(prices.at(number, s + direction) - prices.at(number, s)) / width);
            sum.plus(piece, 1);
        }
        return sum;
    }
}
