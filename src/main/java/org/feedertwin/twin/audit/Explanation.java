package org.feedertwin.twin.audit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.feedertwin.conic.Vectors;
import org.feedertwin.twin.estimate.LeastSquares;
import org.jspecify.annotations.Nullable;

/**
 * Explains the residual voltages by as few faults as will do, by orthogonal least squares.
 *
 * <p>Each suspect k leaves a mark c_k. Every meter has an offset of its own and every interval a level, so marks and
 * residuals r are centred both ways. Starting from the whole feeder's impedance, it takes the suspect with the largest
 * gain (c_k·r)² / |c_k⊥|², where ⊥ is the part that those already taken do not span, and takes that part out of r.
 */
final class Explanation {
    /** The share of the remaining squares that a fault must explain. Residuals are not independent, so significance alone will not do. */
    private static final double LEAST_GAIN = 0.002;

    /** Another suspect that explains this share as much cannot be ruled out. */
    private static final double RIVAL_GAIN = 0.97;

    private static final int MOST_FAULTS = 12;

    /** @param rival one that fits nearly as well; null if none does */
    record Fault(Suspects.Suspect suspect, double size, double deviations, Suspects.@Nullable Suspect rival) {}

    /** The whole feeder's impedance first. */
    final List<Fault> faults = new ArrayList<>();

    private final Suspects suspects;
    private final int intervals;

    Explanation(Suspects suspects) {
        this.suspects = suspects;
        intervals = suspects.residualPu[0].length;
        double[] residual = centred((i, t) -> suspects.residualPu[i][t]);
        double[] left = residual.clone();
        List<Suspects.Suspect> all = suspects.all;
        double[] whole = all.stream()
                .map(each -> centred(each.mark()))
                .mapToDouble(mark -> Vectors.dot(mark, mark))
                .toArray();
        double[] unspanned = whole.clone();
        List<double[]> basis = new ArrayList<>();
        List<Fault> taken = new ArrayList<>(List.of(new Fault(suspects.wholeFeeder, 0, 0, null)));
        while (taken.size() <= MOST_FAULTS) {
            double[] unit =
                    orthonormal(centred(taken.get(taken.size() - 1).suspect.mark()), basis);
            basis.add(unit);
            subtract(left, unit);
            double[] gains = new double[all.size()];
            for (int k = 0; k < gains.length; k++) {
                double[] mark = centred(all.get(k).mark());
                unspanned[k] -= Math.pow(Vectors.dot(mark, unit), 2);
                gains[k] = unspanned[k] > 1e-6 * whole[k] ? Math.pow(Vectors.dot(mark, left), 2) / unspanned[k] : 0;
            }
            List<Integer> best = IntStream.range(0, gains.length)
                    .boxed()
                    .sorted(Comparator.comparingDouble(k -> -gains[k]))
                    .limit(2)
                    .toList();
            System.err.println(
                    "DBG " + all.get(best.get(0)).element() + " " + gains[best.get(0)] / Vectors.dot(left, left) + " "
                            + all.get(best.get(1)).element()); // DBG
            if (best.isEmpty() || gains[best.get(0)] <= LEAST_GAIN * Vectors.dot(left, left)) {
                break;
            }
            taken.add(new Fault(
                    all.get(best.get(0)),
                    0,
                    0,
                    best.size() > 1 && gains[best.get(1)] > RIVAL_GAIN * gains[best.get(0)]
                            ? all.get(best.get(1))
                            : null));
        }
        size(taken, residual, Vectors.dot(left, left) / residual.length);
    }

    private void size(List<Fault> taken, double[] residual, double variance) {
        List<double[]> marks =
                taken.stream().map(fault -> centred(fault.suspect.mark())).toList();
        double[][] gram = marks.stream()
                .map(row -> marks.stream()
                        .mapToDouble(column -> Vectors.dot(row, column))
                        .toArray())
                .toArray(double[][]::new);
        if (gram[0][0] == 0) {
            return;
        }
        double[][] inverse = LeastSquares.inverse(gram);
        double[] products =
                marks.stream().mapToDouble(mark -> Vectors.dot(mark, residual)).toArray();
        for (int k = 0; k < taken.size(); k++) {
            double size = Vectors.dot(inverse[k], products);
            faults.add(new Fault(
                    taken.get(k).suspect,
                    size,
                    Math.abs(size) / Math.sqrt(variance * inverse[k][k]),
                    taken.get(k).rival));
        }
    }

    private static double[] orthonormal(double[] mark, List<double[]> basis) {
        basis.forEach(unit -> subtract(mark, unit));
        double length = Math.sqrt(Vectors.dot(mark, mark));
        return DoubleStream.of(mark)
                .map(value -> length > 0 ? value / length : 0)
                .toArray();
    }

    private static void subtract(double[] vector, double[] unit) {
        double along = Vectors.dot(vector, unit);
        Arrays.setAll(vector, k -> vector[k] - along * unit[k]);
    }

    /** Meter by meter, with zero where there is no measurement. */
    private double[] centred(Suspects.Mark mark) {
        int meters = suspects.meters.size();
        double[] values = new double[meters * intervals];
        double[] sums = new double[intervals];
        int[] counts = new int[intervals];
        for (int i = 0; i < meters; i++) {
            double sum = 0;
            int count = 0;
            for (int t = 0; t < intervals; t++) {
                if (isKnown(i, t)) {
                    values[i * intervals + t] = mark.pu(i, t);
                    sum += values[i * intervals + t];
                    count++;
                }
            }
            for (int t = 0; t < intervals; t++) {
                if (isKnown(i, t)) {
                    values[i * intervals + t] -= sum / count;
                    sums[t] += values[i * intervals + t];
                    counts[t]++;
                }
            }
        }
        Arrays.setAll(
                values,
                k -> isKnown(k / intervals, k % intervals)
                        ? values[k] - sums[k % intervals] / counts[k % intervals]
                        : 0);
        return values;
    }

    private boolean isKnown(int meter, int interval) {
        return !Double.isNaN(suspects.residualPu[meter][interval]);
    }

    /** At the meter where the fault shows most, with all other faults taken out. */
    Finding.Evidence evidence(Fault fault) {
        double[] mark = centred(fault.suspect.mark());
        int meter = IntStream.range(0, suspects.meters.size())
                .boxed()
                .max(Comparator.comparingDouble(i -> Arrays.stream(mark, i * intervals, (i + 1) * intervals)
                        .map(pu -> pu * pu)
                        .sum()))
                .orElseThrow();
        double[] left = centred((i, t) -> suspects.residualPu[i][t]
                - faults.stream()
                        .mapToDouble(each -> each.size * each.suspect.mark().pu(i, t))
                        .sum());
        double[] after = IntStream.range(0, intervals)
                .mapToDouble(t -> isKnown(meter, t) ? left[meter * intervals + t] : Double.NaN)
                .toArray();
        return new Finding.Evidence(
                suspects.meters.get(meter).key(),
                IntStream.range(0, intervals)
                        .mapToDouble(t -> after[t] + fault.size * mark[meter * intervals + t])
                        .toArray(),
                after);
    }
}
